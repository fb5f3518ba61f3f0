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
  addStateCommand(program, "analyse", "show what the new provider does with every instance")
    .alias("analyze")
    .addOption(formatOption("json", "markdown", "sarif"))
    .option("--verbose", "list every instance")
    .action(async (state: string | undefined, options: AnalyseOptions) => {
      setExitCode(await (await import("../commands/analyse.js")).analyse(state, options));
    });
}

export function definePlan(program: Command, setExitCode: SetExitCode): void {
  addStateCommand(program, "plan", "write the repair: scripts, blocks and a page to review")
    .option("--from-plan <file>", "also import what this Terraform plan would create again (JSON, text or binary)")
    .option("--offline", "take IDs from the state, without asking Cloudflare")
    .addOption(
      new Option("--emit <form>", "scripts to run on a copy, or blocks for pull requests")
        .choices(["scripts", "blocks"])
        .default("scripts"),
    )
    .option("--out <dir>", "where to write it (default: the workspace, or tfmend-repair)")
    .option("--no-rehearse", "in a workspace, do not try the repair on a scratch copy")
    .option("--verbose", "list every step")
    .action(async (state: string | undefined, options: PlanOptions) => {
      setExitCode(await (await import("../commands/plan.js")).plan(state, options));
    });
}

function addStateCommand(program: Command, name: string, description: string): Command {
  return addEnvironmentCommand(program, name, description)
    .argument("[state]", "a pulled state, or - for standard input (default: the workspace's)")
    .addOption(forOption())
    .option(
      "--to <version>",
      "the provider release to go to (default: tfmend.yaml, the lock file, or the newest known)",
    )
    .option("--provider <binary>", "ask this provider binary (default: the installed one, else the catalog)")
    .addOption(new Option("--no-probe", "use the catalog even where the release is installed").conflicts("provider"))
    .option("--config <dir>", "the root module, to read its moved, removed and resource blocks")
    .addOption(strategyOption())
    .addOption(playbookOption());
}
