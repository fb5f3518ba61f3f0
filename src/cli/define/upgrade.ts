import type { Command } from "commander";
import type { UpgradeOptions } from "../options.js";
import { addEnvironmentCommand, forOption, type SetExitCode, strategyOption } from "./common-options.js";

export function defineUpgrade(program: Command, setExitCode: SetExitCode): void {
  addEnvironmentCommand(program, "upgrade", "take an environment through every step below, from wherever it stopped")
    .addOption(forOption())
    .addOption(strategyOption())
    .option("--from <dir>", "the root module from before the conversion (default: git's history)")
    .action(async (options: UpgradeOptions) => {
      setExitCode(await (await import("../commands/upgrade.js")).upgrade(options));
    });
}
