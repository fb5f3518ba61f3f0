// The flags and help of `tfmend analyse` and `tfmend plan`. Both analyse a state, so they share most of their flags,
// such as `--to 5.22.0`. The code of each command is in ../commands, and is imported only when the command runs.
import { type Command, Option } from "commander";
import type { AnalyseOptions, PlanOptions } from "../options.js";
import {
  addEnvironmentCommand,
  formatOption,
  forOption,
  playbookOption,
  type SetExitCode,
  strategyOption,
} from "./common-options.js";

export function defineAnalyse(program: Command, setExitCode: SetExitCode): void {
  addStateCommand(program, "analyse", "show what the target provider does with each resource in the state")
    .alias("analyze")
    .description(
      "Shows which state entries the target provider can read as they are, and which need a repair or your " +
        "decision. Changes nothing. Exits 0 only if nothing needs a repair.",
    )
    .addOption(formatOption("json", "markdown", "sarif"))
    .option("--verbose", "list every resource instance, and every finding in full")
    .action(async (statePath: string | undefined, options: AnalyseOptions) => {
      const { analyse } = await import("../commands/analyse.js");
      setExitCode(await analyse(statePath, options));
    });
}

export function definePlan(program: Command, setExitCode: SetExitCode): void {
  addStateCommand(program, "plan", "write the scripts that repair the state, for you to review")
    .description(
      "Writes the repair: the scripts and moved blocks that make the state fit the target provider, and a " +
        "REVIEW.md that explains them. Changes no state. Exits 2 if the repair is not complete.",
    )
    .option(
      "--from-plan <file>",
      "also import the existing objects that this Terraform plan would create again (JSON, text or binary)",
    )
    .option("--offline", "take import IDs from the state, without confirming them with Cloudflare")
    .addOption(
      new Option("--emit <form>", "write scripts to run on a copy of the state, or Terraform blocks for pull requests")
        .choices(["scripts", "blocks"])
        .default("scripts"),
    )
    .option(
      "--out <dir>",
      "the folder to write to (default: in .tfmend/, or tfmend-repair if you name a state or plan)",
    )
    .option("--no-rehearse", "do not try the repair on a temporary copy of the pulled state first")
    .option("--verbose", "list every step of the repair")
    .action(async (statePath: string | undefined, options: PlanOptions) => {
      const { plan } = await import("../commands/plan.js");
      setExitCode(await plan(statePath, options));
    });
}

/** Adds a command that analyses a state, with the flags that choose the target provider. */
function addStateCommand(program: Command, name: string, summary: string): Command {
  return addEnvironmentCommand(program, name, summary)
    .argument("[state]", "a state file, or - for standard input (default: the one that `tfmend pull` saved)")
    .addOption(forOption())
    .option(
      "--to <version>",
      "the provider release to upgrade to (default: from tfmend.yaml or the lock file, else the newest that tfmend knows)",
    )
    .option(
      "--provider <binary>",
      "the provider binary to test the state against (default: the installed one, else tfmend's built-in measurements)",
    )
    .addOption(
      new Option("--no-probe", "use tfmend's built-in measurements, even if the provider is installed").conflicts(
        "provider",
      ),
    )
    .option("--config <dir>", "the root module, to read its moved, removed and resource blocks")
    .addOption(strategyOption())
    .addOption(playbookOption());
}
