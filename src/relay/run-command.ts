import { spawn } from "node:child_process";
import { closeSync, openSync, readFileSync } from "node:fs";
import { errorCode, UserError } from "../base/user-error.js";

const SIGNALS = ["SIGINT", "SIGQUIT", "SIGTERM", "SIGHUP"] as const;

export type Ending = { readonly exitCode: number } | { readonly signal: NodeJS.Signals };

/** Runs the user's command on tfmend's own input and output, and passes signals on to it until it has ended. */
export async function runCommand(
  program: string,
  args: readonly string[],
  env: Readonly<Record<string, string>>,
): Promise<Ending> {
  const child = spawn(program, args, { stdio: "inherit", env: { ...process.env, ...env } });
  const passOn = (signal: NodeJS.Signals): void => {
    // A terminal sends Ctrl-C to the command too, and a second one makes Terraform stop without cleaning up.
    const isFromKeyboard = (signal === "SIGINT" || signal === "SIGQUIT") && isInForeground();
    if (!isFromKeyboard) child.kill(signal);
  };
  for (const signal of SIGNALS) process.on(signal, passOn);
  try {
    return await new Promise<Ending>((resolve, reject) => {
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
    for (const signal of SIGNALS) process.off(signal, passOn);
  }
}

/** Whether the keys of a terminal reach this process and its child. Only Linux says so exactly. */
function isInForeground(): boolean {
  try {
    const fields = readFileSync("/proc/self/stat", "utf8")
      .replace(/^.*\) /s, "")
      .split(" ");
    const [group, foregroundGroup] = [fields[2], fields[5]];
    return group === foregroundGroup;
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
