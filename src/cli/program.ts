import { readFileSync } from "node:fs";
import { Command, Option } from "commander";
import { packageFile } from "../base/package-file.js";
import { defineGuard } from "./define-guard.js";
import type { ExitCode } from "./exit-code.js";
import type {
  AnalyseOptions,
  ConfirmOptions,
  EnvOptions,
  FormatOptions,
  PlanOptions,
  VerifyOptions,
} from "./options.js";

const FLOW = `
The flow:  pull -> analyse -> plan -> approve -> run -> verify -> push -> reset
Exit codes: 0 fine, 1 tfmend could not do its job, 2 something needs you.`;

const format = (...choices: string[]): Option =>
  new Option("--format <format>", "how to print the result").choices(["text", ...choices]).default("text");
const playbook = (): Option =>
  new Option("--playbook <file>", "add or override playbook entries (repeatable)").argParser(
    (file, files: string[] | undefined) => [...(files ?? []), file],
  );
const override = (): Option =>
  new Option("--override <reason>", "go ahead of the order in tfmend.yaml; the reason is recorded");
const confirm = (): Option => new Option("--confirm <env>", "the environment's name, instead of the prompt");

/** Flags and help only. Each command's code is loaded when it runs, which keeps `--help` and `guard` quick. */
export function createProgram(finish: (code: ExitCode) => void): Command {
  const { version } = JSON.parse(readFileSync(packageFile("package.json"), "utf8")) as { version: string };
  const program = new Command("tfmend")
    .description("Takes a Terraform state across a Cloudflare provider upgrade, with repairs that you review first.")
    .version(version)
    .addHelpText("after", FLOW)
    .showHelpAfterError("Add --help for the usage.")
    .exitOverride();
  const command = (name: string, description: string): Command =>
    program.command(name).description(description).option("--env <name>", "the environment in tfmend.yaml");
  const onState = (name: string, description: string): Command =>
    command(name, description)
      .argument("[state]", "a pulled state, or - for standard input (default: the workspace's)")
      .option(
        "--to <version>",
        "the provider release to go to (default: tfmend.yaml, the lock file, or the newest known)",
      )
      .option("--provider <binary>", "ask this provider binary (default: the installed one, else the catalog)")
      .addOption(new Option("--no-probe", "use the catalog even where the release is installed").conflicts("provider"))
      .option("--config <dir>", "the root module, to read its moved, removed and resource blocks")
      .addOption(
        new Option("--strategy <strategy>", "reimport replaces moves, for Terraform before 1.8")
          .choices(["least", "reimport"])
          .default("least"),
      )
      .addOption(playbook());

  command("doctor", "check Terraform, the provider, the repository and the token")
    .addOption(format("json"))
    .action(async (options: EnvOptions & FormatOptions) => {
      finish(await (await import("./commands/doctor.js")).doctor(options));
    });

  command("pull", "save the backend's state, and a working copy, in .tfmend/")
    .option("--discard", "throw away the work on an earlier pull")
    .action(async (options: EnvOptions & { discard?: boolean }) => {
      finish(await (await import("./commands/pull.js")).pull(options));
    });

  onState("analyse", "show what the new provider does with every instance")
    .alias("analyze")
    .addOption(format("json", "markdown"))
    .option("--verbose", "list every instance")
    .action(async (state: string | undefined, options: AnalyseOptions) => {
      finish(await (await import("./commands/analyse.js")).analyse(state, options));
    });

  onState("plan", "write the repair: scripts, blocks and a page to review")
    .option("--from-plan <file>", "also import what this Terraform plan would create again (JSON, text or binary)")
    .option("--offline", "take IDs from the state, without asking Cloudflare")
    .addOption(
      new Option("--emit <form>", "scripts to run on a copy, or blocks for pull requests")
        .choices(["scripts", "blocks"])
        .default("scripts"),
    )
    .option("--out <dir>", "where to write it (default: the workspace, or tfmend-repair)")
    .option("--no-rehearse", "in a workspace, do not try the repair on a scratch copy")
    .action(async (state: string | undefined, options: PlanOptions) => {
      finish(await (await import("./commands/plan.js")).plan(state, options));
    });

  command("approve", "record your approval of the planned repair")
    .option("--digest <hex>", "the digest in REVIEW.md, instead of the prompt")
    .action(async (options: EnvOptions & { digest?: string }) => {
      finish(await (await import("./commands/approve.js")).approve(options));
    });

  command("run", "run the approved scripts on the working copy")
    .addOption(override())
    .option("--no-credentials-check", "the provider gets its credentials some other way")
    .action(async (options: EnvOptions & { override?: string; credentialsCheck: boolean }) => {
      finish(await (await import("./commands/run.js")).run(options));
    });

  command("verify", "judge a Terraform plan against the original state")
    .argument("[plan]", "a plan as JSON or binary, or - for standard input (default: plan the workspace)")
    .option("--state <original>", "the state before the repair")
    .option("--provider <binary>", "dry-run the apply with this provider binary (default: the installed one)")
    .addOption(new Option("--no-probe", "judge the plan alone, with no dry run").conflicts("provider"))
    .addOption(playbook())
    .addOption(format("json", "markdown"))
    .option("--verbose", "list the harmless changes too")
    .action(async (plan: string | undefined, options: VerifyOptions) => {
      finish(await (await import("./commands/verify.js")).verify(plan, options));
    });

  command("push", "write the verified copy to the backend")
    .addOption(confirm())
    .addOption(override())
    .action(async (options: ConfirmOptions) => {
      finish(await (await import("./commands/push.js")).push(options));
    });

  command("rollback", "undo a push, by writing the pulled state back")
    .addOption(confirm())
    .action(async (options: ConfirmOptions) => {
      finish(await (await import("./commands/push.js")).rollback(options));
    });

  command("reset", "delete the workspace's temporary files")
    .option("--delete-backups", "delete the backup of a pushed state too")
    .action(async (options: EnvOptions & { deleteBackups?: boolean }) => {
      finish(await (await import("./commands/reset.js")).reset(options));
    });

  command("status", "show each environment's stage and next command")
    .addOption(format("json"))
    .action(async (options: EnvOptions & FormatOptions) => {
      finish(await (await import("./commands/status.js")).status(options));
    });

  program
    .command("explain")
    .description("explain Terraform's errors, and give the next command")
    .argument("[file]", "Terraform's output, as text or -json", "-")
    .addOption(format("json"))
    .action(async (file: string, options: FormatOptions) => {
      finish(await (await import("./commands/explain.js")).explain(file, options));
    });

  defineGuard(program, finish);
  return program;
}
