// The flags and help of `tfmend verify`. Its code is in ../commands, and is imported only when the command runs.
// Commander names a flag without its `no-`, so `conflicts("probe")` means that a flag cannot go with --no-probe.
import { type Command, Option } from "commander";
import type { VerifyOptions } from "../options.js";
import { addEnvironmentCommand, formatOption, forOption, playbookOption, type SetExitCode } from "./common-options.js";

export function defineVerify(program: Command, setExitCode: SetExitCode): void {
  addEnvironmentCommand(program, "verify", "check that applying a Terraform plan would change no live object")
    .description(
      "Checks a Terraform plan against the state from before the repair. It also makes a dry run, in which the " +
        "provider applies the plan against a recorder that passes no write on. Exits 2 if it blocks a change.",
    )
    .argument(
      "[plan]",
      "a Terraform plan as JSON or binary, or - for standard input (default: tfmend makes the plan itself)",
    )
    .option("--state <original>", "the state file from before the repair")
    .addOption(
      new Option(
        "--as-planned",
        "treat every change that the plan shows as intended, and block only the changes that it does not show",
      ).conflicts(["state", "probe"]),
    )
    .addOption(
      new Option(
        "--record <file>",
        "before the apply, save the live objects that the plan writes to this file, for --applied",
      ).conflicts("probe"),
    )
    .addOption(
      new Option(
        "--applied <file>",
        "after the apply, compare the live objects with the file that --record saved",
      ).conflicts(["record", "state", "provider"]),
    )
    .addOption(forOption())
    .option("--provider <binary>", "the provider binary for the dry run (default: the installed one)")
    .addOption(new Option("--no-probe", "check only the plan, with no dry run").conflicts("provider"))
    .option("--config <dir>", "the root module, to show each change's file and line (default: this folder)")
    .addOption(playbookOption())
    .addOption(formatOption("json", "markdown", "sarif"))
    .option("--verbose", "list every change, including the harmless ones")
    .action(async (planPath: string | undefined, options: VerifyOptions) => {
      const { verify } = await import("../commands/verify.js");
      setExitCode(await verify(planPath, options));
    });
}
