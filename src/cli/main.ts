// The entry point of the `tfmend` command. bin/tfmend.js calls `main` with the arguments, such as
// `["analyse", "v4.tfstate"]`. A failure is printed as an `error:` line and a `help:` line, and the exit code is then
// 1.
import { CommanderError } from "commander";
import { errorCode, UserError } from "../base/user-error.js";
import { Exit } from "./exit-code.js";
import { createProgram } from "./program.js";
import { wrapMessage } from "./terminal/layout.js";

/** Runs one command line and returns its exit code. Every error of a command is caught and printed here. */
export async function main(args: readonly string[]): Promise<number> {
  for (const stream of [process.stdout, process.stderr]) {
    // `tfmend analyse | head` closes the pipe early, which is not a failure.
    stream.on("error", (error) => {
      if (errorCode(error) !== "EPIPE") throw error;
    });
  }
  let exitCode: number = Exit.fine;
  try {
    await createProgram((code) => (exitCode = code)).parseAsync(args, { from: "user" });
    return exitCode;
  } catch (error) {
    // Commander throws after it has printed the help, the version or a usage error.
    if (error instanceof CommanderError) return error.exitCode === 0 ? Exit.fine : Exit.failed;
    process.stderr.write(describeError(error));
    return Exit.failed;
  }
}

/** Returns the text to print for an error: one that tfmend foresaw, one from the operating system, or a bug. */
function describeError(error: unknown): string {
  if (error instanceof UserError) return formatError(error.message, error.help);
  if (error instanceof Error && "syscall" in error) {
    const help =
      errorCode(error) === "ENOSPC" ? "The disk is full. Free some space" : "Check the path and its permissions";
    return formatError(error.message, `${help}, then run the command again.`);
  }
  // The message of an unexpected error could quote a secret from the state, so it is shown only on request.
  if (process.env.TFMEND_DEBUG) {
    const details = error instanceof Error ? (error.stack ?? error.message) : String(error);
    return `${details}\n`;
  }
  const errorName = error instanceof Error ? error.name : "failure";
  return formatError(
    `tfmend met an unexpected ${errorName}. This is a bug in tfmend.`,
    "Run it again with TFMEND_DEBUG=1 for details, and check them for secrets before you report it.",
  );
}

function formatError(message: string, help: string): string {
  return `${wrapMessage(message, "error:")}\n${wrapMessage(help, "help:")}\n`;
}
