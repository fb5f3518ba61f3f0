import { hookCommand } from "../../guard/hook-command.js";
import type { Assistant } from "../../guard/hook-protocol.js";
import { installHook } from "../../guard/install-hook.js";
import { Exit, type ExitCode } from "../exit-code.js";

/**
 * Runs `tfmend guard install claude` or `tfmend guard install cursor`. It adds a hook to that code assistant's settings
 * in the current folder. The assistant then calls `tfmend guard` before each shell command, which denies a command such
 * as `terraform apply`.
 */
export async function guardInstall(assistant: Assistant): Promise<ExitCode> {
  const { command, portable } = hookCommand(assistant, process.cwd());
  const { file, changed, disabled } = await installHook(assistant, process.cwd(), command);
  process.stdout.write(`${changed ? "Added the guard to" : "The guard is already in"} ${file}: ${command}\n`);
  if (!portable) {
    process.stderr.write(
      "note: The hook names a path on this machine, and denies every command where that path is missing.\n" +
        "help: Before you commit the file, install tfmend in the project or globally, and run this again.\n",
    );
  }
  if (!disabled) return Exit.fine;
  process.stderr.write(
    `warning: ${file} sets disableAllHooks, so the guard will not run.\nhelp: Remove that setting.\n`,
  );
  return Exit.needsUser;
}
