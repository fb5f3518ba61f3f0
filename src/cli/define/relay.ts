import type { Command } from "commander";
import type { Finish } from "./shared.js";

export function defineRelay(program: Command, finish: Finish): void {
  program
    .command("relay")
    .summary("run a command whose provider can only read, within the rate limit")
    .description("Runs a command behind the read-only relay, and exits as it does.")
    .usage("-- <command...>")
    .argument("<command...>", "such as: terraform plan")
    .showHelpAfterError("Write the command after two dashes: `tfmend relay -- terraform plan -out=tfplan`.")
    .action(async (command: string[]) => {
      finish(await (await import("../commands/relay.js")).relay(command));
    });
}
