import type { Command } from "commander";
import type { UpgradeOptions } from "../options.js";
import { addCommand, type Finish, forOption, strategyOption } from "./shared.js";

export function defineUpgrade(program: Command, finish: Finish): void {
  addCommand(program, "upgrade", "take an environment through every step below, from wherever it stopped")
    .addOption(forOption())
    .addOption(strategyOption())
    .option("--from <dir>", "the root module from before the conversion (default: git's history)")
    .action(async (options: UpgradeOptions) => {
      finish(await (await import("../commands/upgrade.js")).upgrade(options));
    });
}
