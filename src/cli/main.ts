import { CommanderError } from "commander";
import { errorCode, UserError } from "../base/user-error.js";
import { Exit } from "./exit-code.js";
import { createProgram } from "./program.js";
import { wrapMessage } from "./terminal/layout.js";

/** Runs one command line, and is the one place where errors are caught and printed. */
export async function main(args: readonly string[]): Promise<number> {
  for (const stream of [process.stdout, process.stderr]) {
    // `tfmend analyse | head` closes the pipe early, which is no failure.
    stream.on("error", (error) => {
      if (errorCode(error) !== "EPIPE") throw error;
    });
  }
  let exitCode: number = Exit.fine;
  try {
    await createProgram((code) => (exitCode = code)).parseAsync(args, { from: "user" });
    return exitCode;
  } catch (error) {
    if (error instanceof CommanderError) return error.exitCode === 0 ? Exit.fine : Exit.failed;
    process.stderr.write(describe(error));
    return Exit.failed;
  }
}

function describe(error: unknown): string {
  if (error instanceof UserError) return failure(error.message, error.help);
  if (error instanceof Error && "syscall" in error) {
    const help =
      errorCode(error) === "ENOSPC" ? "The disk is full. Free some space" : "Check the path and its permissions";
    return failure(error.message, `${help}, then run the command again.`);
  }
  // An unforeseen message could quote the state, so it is shown only on request.
  if (process.env.TFMEND_DEBUG) return `${error instanceof Error ? (error.stack ?? error.message) : String(error)}\n`;
  const kind = error instanceof Error ? error.name : "failure";
  return failure(
    `tfmend met an unexpected ${kind}. This is a bug in tfmend.`,
    "Run it again with TFMEND_DEBUG=1 for details, and check them for secrets before you report it.",
  );
}

function failure(message: string, help: string): string {
  return `${wrapMessage(message, "error:")}\n${wrapMessage(help, "help:")}\n`;
}
