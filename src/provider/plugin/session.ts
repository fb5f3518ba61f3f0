import pLimit from "p-limit";
import type { Method } from "./messages.js";
import { type Binary, type Plugin, PluginCrash, startPlugin, Unimplemented } from "./plugin.js";

/** The real provider holds on to some memory for every call, so a long analysis takes a fresh process now and then. */
const CALLS_PER_PROCESS = 1000;

/**
 * A provider that outlives its crashes. Calls share one process. A crash fails every call in flight, so each of them is
 * made again alone, on a second process, and only the one that brings that down too is reported.
 */
export function openSession(binary: Binary): Plugin {
  const shared = restartable(binary);
  const spare = restartable(binary);
  const alone = pLimit(1);
  return {
    call: async (method, request) => {
      try {
        return await shared.call(method, request);
      } catch (error) {
        if (!(error instanceof PluginCrash) || error instanceof Unimplemented) throw error;
        return alone(() => spare.call(method, request));
      }
    },
    stop: () => {
      shared.stop();
      spare.stop();
    },
  };
}

/** One process, and how many calls it has been given and has yet to answer. */
interface Life {
  readonly plugin: Promise<Plugin>;
  calls: number;
  open: number;
}

function restartable(binary: Binary): Plugin {
  const lives = new Set<Life>();
  let current: Life | undefined;
  let stopped = false;
  const end = (life: Life): void => {
    lives.delete(life);
    life.plugin
      .then((plugin) => {
        plugin.stop();
      })
      .catch(() => undefined);
  };
  return {
    call: async <Request, Response>(method: Method<Request, Response>, request: Request) => {
      if (stopped) throw new PluginCrash("It was stopped");
      const life = (current ??= { plugin: startPlugin(binary), calls: 0, open: 0 });
      lives.add(life);
      life.open++;
      if (++life.calls === CALLS_PER_PROCESS) current = undefined;
      try {
        return await (await life.plugin).call(method, request);
      } catch (error) {
        if (error instanceof PluginCrash && current === life) current = undefined;
        throw error;
      } finally {
        if (--life.open === 0 && current !== life) end(life);
      }
    },
    stop: () => {
      stopped = true;
      for (const life of lives) end(life);
    },
  };
}
