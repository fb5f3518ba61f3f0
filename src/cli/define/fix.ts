import { type Command, Option } from "commander";
import type { FixOptions } from "../options.js";
import {
  addEnvironmentCommand,
  forOption,
  playbookOption,
  type SetExitCode,
  strategyOption,
} from "./common-options.js";

export function defineFix(program: Command, setExitCode: SetExitCode): void {
  addEnvironmentCommand(program, "fix", "convert the configuration, or mend a converted one, as a diff")
    .argument("[state]", "a pulled state, or - for standard input (default: those of the workspace)")
    .option("--write", "make the edits, in all files or in none")
    .addOption(
      new Option("--install", "then install the new release, and move no other provider or module").implies({
        write: true,
      }),
    )
    .option("--config <dir>", "the root module (default: this folder)")
    .option("--from <dir>", "the root module from before the conversion (default: git's history)")
    .option("--from-plan <file>", "also keep the values that this plan would change (JSON or binary)")
    .addOption(forOption())
    .option("--to <version>", "the provider release that the configuration is for")
    .option("--provider <binary>", "take the schemas and answers from this provider binary")
    .addOption(new Option("--no-probe", "take them from the catalog, even where it is installed").conflicts("provider"))
    .addOption(strategyOption("the one that you plan with, which decides on the moved blocks"))
    .addOption(playbookOption())
    .action(async (state: string | undefined, options: FixOptions) => {
      setExitCode(await (await import("../commands/fix.js")).fix(state, options));
    });
}
