// The argument and help of `tfmend relay`. Its code is in ../commands, and is imported only when the command runs.
import type { Command } from "commander";
import type { SetExitCode } from "./common-options.js";

export function defineRelay(program: Command, setExitCode: SetExitCode): void {
  program
    .command("relay")
    .summary("run a command such as `terraform plan` with read-only API access")
    .description(
      "Runs a command with the provider's API requests sent through a local server, the relay. The relay passes on " +
        "only reads, and keeps to the rate limit. Exits with the command's exit code.",
    )
    .usage("-- <command...>")
    .argument("<command...>", "the command to run, such as: terraform plan")
    .showHelpAfterError("Write the command after two dashes: `tfmend relay -- terraform plan -out=tfplan`.")
    .action(async (command: string[]) => {
      const { relay } = await import("../commands/relay.js");
      setExitCode(await relay(command));
    });
}
