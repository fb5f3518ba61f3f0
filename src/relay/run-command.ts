// Runs the user's command for `tfmend relay -- terraform plan`. tfmend must stay alive meanwhile, because the provider
// sends its requests to a server in tfmend's process. The command should still behave as if it ran by itself: it gets
// tfmend's input and output, and a signal such as SIGTERM is passed on to it.
import { spawn } from "node:child_process";
import { closeSync, openSync, readFileSync } from "node:fs";
import { errorCode, UserError } from "../base/user-error.js";

const FORWARDED_SIGNALS = ["SIGINT", "SIGQUIT", "SIGTERM", "SIGHUP"] as const;

/** How the command ended: with an exit code, or killed by a signal. */
export type CommandResult = { readonly exitCode: number } | { readonly signal: NodeJS.Signals };

/** Runs a command with the variables in `env` added to tfmend's own environment, and waits for it to end. */
export async function runCommand(
  program: string,
  args: readonly string[],
  env: Readonly<Record<string, string>>,
): Promise<CommandResult> {
  const child = spawn(program, args, { stdio: "inherit", env: { ...process.env, ...env } });
  const forwardSignal = (signal: NodeJS.Signals): void => {
    // A terminal sends Ctrl-C to the command itself. A second one from here would stop Terraform without cleaning up.
    const isFromKeyboard = (signal === "SIGINT" || signal === "SIGQUIT") && isInForeground();
    if (!isFromKeyboard) child.kill(signal);
  };
  for (const signal of FORWARDED_SIGNALS) process.on(signal, forwardSignal);
  try {
    return await new Promise<CommandResult>((resolve, reject) => {
      child.on("error", reject);
      child.on("exit", (exitCode, signal) => {
        resolve(signal ? { signal } : { exitCode: exitCode ?? 1 });
      });
    });
  } catch (cause) {
    throw new UserError("no-command", `${program} cannot be run (${errorCode(cause) ?? "unknown cause"}).`, {
      help: "Check its name, and write it after two dashes: `tfmend relay -- terraform plan`.",
      cause,
    });
  } finally {
    for (const signal of FORWARDED_SIGNALS) process.off(signal, forwardSignal);
  }
}

/**
 * Returns whether a terminal's Ctrl-C reaches this process and its child. Only Linux can say so exactly. Elsewhere, a
 * process that has a terminal is assumed to be in the foreground.
 */
function isInForeground(): boolean {
  try {
    // After the program's name in parentheses come: state, parent, process group, session, terminal, foreground group.
    const fields = readFileSync("/proc/self/stat", "utf8")
      .replace(/^.*\) /s, "")
      .split(" ");
    const processGroup = fields[2];
    const foregroundGroup = fields[5];
    return processGroup === foregroundGroup;
  } catch {
    return hasTerminal();
  }
}

function hasTerminal(): boolean {
  try {
    closeSync(openSync("/dev/tty", "r"));
    return true;
  } catch {
    return false;
  }
}
