// The help of `tfmend guard`, and of `tfmend guard install ASSISTANT`. Their code is in ../commands, and is imported
// only when the command runs.
import { Argument, type Command } from "commander";
import type { Assistant } from "../../guard/hook-protocol.js";
import { Exit } from "../exit-code.js";
import type { SetExitCode } from "./common-options.js";

export function defineGuard(program: Command, setExitCode: SetExitCode): void {
  const guardCommand = program
    .command("guard")
    .summary("stop a code assistant from changing infrastructure or state")
    .description(
      "A hook that a code assistant calls before it runs a shell command. Reads the hook's JSON on standard input. " +
        "Exits 2 to deny the command, and 0 to allow it. `tfmend guard install` sets it up.",
    )
    .action(async () => {
      try {
        const { guard } = await import("../commands/guard.js");
        setExitCode(await guard());
      } catch {
        // An assistant runs its command anyway if the hook exits 1, so even a broken installation must exit 2.
        process.stderr.write("tfmend guard could not start, so the command is denied. Install tfmend again.\n");
        setExitCode(Exit.needsUser);
      }
    });

  guardCommand
    .command("install")
    .description("add the guard to an assistant's settings for the project in this directory")
    .addArgument(new Argument("<assistant>").choices(["cursor", "claude"]))
    .action(async (assistant: Assistant) => {
      const { guardInstall } = await import("../commands/guard-install.js");
      setExitCode(await guardInstall(assistant));
    });
}
