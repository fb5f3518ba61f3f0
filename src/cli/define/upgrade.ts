// The flags and help of `tfmend upgrade`. Its code is in ../commands, and is imported only when the command runs.
import type { Command } from "commander";
import type { UpgradeOptions } from "../options.js";
import { addEnvironmentCommand, forOption, fromOption, type SetExitCode, strategyOption } from "./common-options.js";

export function defineUpgrade(program: Command, setExitCode: SetExitCode): void {
  addEnvironmentCommand(program, "upgrade", "run every step from doctor to push, resuming where it last stopped")
    .description(
      "Upgrades one environment: converts the configuration, repairs a local copy of the state, checks that the " +
        "first apply changes nothing, and pushes the copy to the backend. Asks before each write, and never runs " +
        "`terraform apply`. Exits 2 when it waits for you. Run it again to resume.",
    )
    .addOption(forOption())
    .addOption(strategyOption())
    .addOption(fromOption())
    .action(async (options: UpgradeOptions) => {
      const { upgrade } = await import("../commands/upgrade.js");
      setExitCode(await upgrade(options));
    });
}
