// The flags and help of `tfmend fix`. Its code is in ../commands, and is imported only when the command runs.
import { type Command, Option } from "commander";
import type { FixOptions } from "../options.js";
import {
  addEnvironmentCommand,
  forOption,
  fromOption,
  playbookOption,
  type SetExitCode,
  strategyOption,
} from "./common-options.js";

export function defineFix(program: Command, setExitCode: SetExitCode): void {
  addEnvironmentCommand(program, "fix", "convert the .tf files for the target provider, shown as a diff")
    .description(
      "Converts the configuration for the target provider, or corrects one that is converted already. Prints the " +
        "edits as a diff, and makes them only with --write. Exits 2 if edits remain to be made.",
    )
    .argument("[state]", "a state file, or - for standard input (default: those that `tfmend pull` saved)")
    .option("--write", "make the edits, either in all files or in none")
    .addOption(
      new Option(
        "--install",
        "make the edits, then install the target provider without upgrading any other provider or module",
      ).implies({ write: true }),
    )
    .option("--config <dir>", "the root module (default: this folder)")
    .addOption(fromOption())
    .option(
      "--from-plan <file>",
      "also write into the configuration the live values that this Terraform plan would change (JSON or binary)",
    )
    .addOption(forOption())
    .option("--to <version>", "the provider release to convert for")
    .option("--provider <binary>", "the provider binary to read the schemas from, and to test the state against")
    .addOption(
      new Option("--no-probe", "use tfmend's built-in measurements, even if the provider is installed").conflicts(
        "provider",
      ),
    )
    .addOption(
      strategyOption("the same strategy that you give `tfmend plan`; it decides whether moved blocks are needed"),
    )
    .addOption(playbookOption())
    .action(async (statePath: string | undefined, options: FixOptions) => {
      const { fix } = await import("../commands/fix.js");
      setExitCode(await fix(statePath, options));
    });
}
