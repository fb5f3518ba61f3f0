import { type Command, Option } from "commander";
import type { VerifyOptions } from "../options.js";
import { addEnvironmentCommand, formatOption, forOption, playbookOption, type SetExitCode } from "./common-options.js";

export function defineVerify(program: Command, setExitCode: SetExitCode): void {
  addEnvironmentCommand(program, "verify", "judge a Terraform plan against the original state")
    .argument("[plan]", "a plan as JSON or binary, or - for standard input (default: plan the workspace)")
    .option("--state <original>", "the state before the repair")
    .addOption(
      new Option("--as-planned", "take what the plan shows as meant, and block only what it hides").conflicts([
        "state",
        "probe",
      ]),
    )
    .addOption(
      new Option("--record <file>", "keep what the API says of the objects that the plan writes").conflicts("probe"),
    )
    .addOption(
      new Option("--applied <file>", "after the apply, compare the live objects with that record").conflicts([
        "record",
        "state",
        "provider",
      ]),
    )
    .addOption(forOption())
    .option("--provider <binary>", "dry-run the apply with this provider binary (default: the installed one)")
    .addOption(new Option("--no-probe", "judge the plan alone, with no dry run").conflicts("provider"))
    .option("--config <dir>", "the root module, to give each change its file and line (default: this folder)")
    .addOption(playbookOption())
    .addOption(formatOption("json", "markdown", "sarif"))
    .option("--verbose", "list the harmless changes too")
    .action(async (plan: string | undefined, options: VerifyOptions) => {
      setExitCode(await (await import("../commands/verify.js")).verify(plan, options));
    });
}
