import type { Command } from "commander";
import type { SetExitCode } from "./common-options.js";

export function defineRelay(program: Command, setExitCode: SetExitCode): void {
  program
    .command("relay")
    .summary("run a command whose provider can only read, within the rate limit")
    .description("Runs a command behind the read-only relay, and exits as it does.")
    .usage("-- <command...>")
    .argument("<command...>", "such as: terraform plan")
    .showHelpAfterError("Write the command after two dashes: `tfmend relay -- terraform plan -out=tfplan`.")
    .action(async (command: string[]) => {
      setExitCode(await (await import("../commands/relay.js")).relay(command));
    });
}
