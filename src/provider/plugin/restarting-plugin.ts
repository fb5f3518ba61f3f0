// `tfmend analyse` asks one provider binary about every entry of a state, and a single entry can crash the provider.
// This file keeps the provider usable all the same: its process is replaced after a crash, and after many calls. For
// example, if ten calls are pending and one of them crashes the process, the other nine still get their answers.
import pLimit from "p-limit";
import type { Method } from "./messages.js";
import { type Plugin, PluginCrash, type ProviderBinary, startPlugin, UnimplementedCall } from "./plugin.js";

/** The real provider keeps some memory for every call, so its process is replaced after this many. */
const CALLS_PER_PROCESS = 1000;

/**
 * Returns a plugin, which is a running provider, that can still be used after a crash. Concurrent calls share one
 * process, so a crash fails all of them. Each failed call is then repeated alone on a second process, and fails only if
 * it crashes that process too.
 */
export function openRestartingPlugin(binary: ProviderBinary): Plugin {
  const sharedPlugin = startOnDemand(binary);
  const retryPlugin = startOnDemand(binary);
  const oneAtATime = pLimit(1);
  return {
    call: async (method, request) => {
      try {
        return await sharedPlugin.call(method, request);
      } catch (error) {
        // `UnimplementedCall` is a subclass of `PluginCrash`, but to repeat such a call would not help.
        if (!(error instanceof PluginCrash) || error instanceof UnimplementedCall) throw error;
        return oneAtATime(() => retryPlugin.call(method, request));
      }
    },
    stop: () => {
      sharedPlugin.stop();
      retryPlugin.stop();
    },
  };
}

interface ProviderProcess {
  readonly plugin: Promise<Plugin>;
  totalCalls: number;
  /** How many calls the process has not answered yet. */
  pendingCalls: number;
}

/**
 * Returns a plugin that starts a process at its first call. After a crash or CALLS_PER_PROCESS calls, the next call
 * starts a new process, and the old one is stopped as soon as it has no pending calls.
 */
function startOnDemand(binary: ProviderBinary): Plugin {
  const runningProcesses = new Set<ProviderProcess>();
  /** The process that gets new calls. */
  let currentProcess: ProviderProcess | undefined;
  let isStopped = false;
  const stopProcess = (providerProcess: ProviderProcess): void => {
    runningProcesses.delete(providerProcess);
    // If the process failed to start, there is nothing to stop, and its callers have already got that error.
    providerProcess.plugin
      .then((plugin) => {
        plugin.stop();
      })
      .catch(() => undefined);
  };
  return {
    call: async <Request, Response>(method: Method<Request, Response>, request: Request) => {
      if (isStopped) throw new PluginCrash("It was stopped");
      currentProcess ??= { plugin: startPlugin(binary), totalCalls: 0, pendingCalls: 0 };
      const calledProcess = currentProcess;
      runningProcesses.add(calledProcess);
      calledProcess.pendingCalls++;
      calledProcess.totalCalls++;
      if (calledProcess.totalCalls === CALLS_PER_PROCESS) currentProcess = undefined;
      try {
        const plugin = await calledProcess.plugin;
        return await plugin.call(method, request);
      } catch (error) {
        if (error instanceof PluginCrash && currentProcess === calledProcess) currentProcess = undefined;
        throw error;
      } finally {
        calledProcess.pendingCalls--;
        // A process that gets no new calls is stopped after its last answer.
        if (calledProcess.pendingCalls === 0 && currentProcess !== calledProcess) stopProcess(calledProcess);
      }
    },
    stop: () => {
      isStopped = true;
      for (const providerProcess of runningProcesses) stopProcess(providerProcess);
    },
  };
}
