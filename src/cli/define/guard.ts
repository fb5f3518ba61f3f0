import { Argument, type Command } from "commander";
import type { Assistant } from "../../guard/hook-protocol.js";
import { Exit } from "../exit-code.js";
import type { SetExitCode } from "./common-options.js";

export function defineGuard(program: Command, setExitCode: SetExitCode): void {
  const guard = program
    .command("guard")
    .summary("stop a code assistant from changing infrastructure or state")
    .description("Reads a hook's JSON on standard input. Exits 2 if its shell command is denied, and 0 if not.")
    .action(async () => {
      try {
        setExitCode(await (await import("../commands/guard.js")).guard());
      } catch {
        // Assistants run the command on exit code 1, so even a broken install must end in 2.
        process.stderr.write("tfmend guard could not start, so the command is denied. Install tfmend again.\n");
        setExitCode(Exit.needsUser);
      }
    });

  guard
    .command("install")
    .description("add the guard to an assistant's settings for the project in this directory")
    .addArgument(new Argument("<assistant>").choices(["cursor", "claude"]))
    .action(async (assistant: Assistant) => {
      setExitCode(await (await import("../commands/guard-install.js")).guardInstall(assistant));
    });
}
