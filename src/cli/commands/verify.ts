// `tfmend verify` checks that applying a Terraform plan would change no live object, and exits 2 if it blocks a change.
// This file reads the inputs and prints the verdict for each of the command's three forms:
//
//   tfmend verify                  makes a Terraform plan for the workspace, .tfmend/ENV/, and checks that plan
//   tfmend verify PLAN             checks a plan that the user has made
//   tfmend verify --applied FILE   after an apply, compares the live objects with what --record saved before the apply
import { openPlaybook } from "../../analysis/open-inputs.js";
import { UserError } from "../../base/user-error.js";
import { nextStep, nextStepAsSentence } from "../../flow/next-step.js";
import { readState } from "../../state/parse-state.js";
import { type AskToAccept, judgePlan, type JudgePlanContext } from "../../steps/judge-plan.js";
import { verifyWorkspace } from "../../steps/verify.js";
import { readPlan } from "../../terraform-plan/read-plan.js";
import { readApplyRecord, writeApplyRecord } from "../../verify/apply-record.js";
import { checkApplied } from "../../verify/check-applied.js";
import type { Verification } from "../../verify/verification.js";
import { verifyApplied } from "../../verify/verify-plan.js";
import { Exit, type ExitCode } from "../exit-code.js";
import { loadProject, openSession } from "../open-project.js";
import type { VerifyOptions } from "../options.js";
import { nextStepText } from "../report/next-step-text.js";
import { type SarifPaths, verificationSarif } from "../report/sarif.js";
import { reportVerifyDiagnostics } from "../report/step-reports.js";
import { verificationMarkdown } from "../report/verification-markdown.js";
import { verificationText } from "../report/verification-text.js";
import { askAcceptances } from "../terminal/ask-acceptances.js";
import { terminalListener } from "../terminal/listener.js";
import { isInteractive, print, printJson, say, warn } from "../terminal/output.js";

export async function verify(planPath: string | undefined, options: VerifyOptions): Promise<ExitCode> {
  if (options.applied !== undefined) return exitCodeOf(await verifyAfterApply(planPath, options.applied, options));
  refuseFlagsWithoutPlan(planPath, options);
  if (planPath === undefined) return exitCodeOf(await verifyInWorkspace(options));
  return exitCodeOf(await verifyPlanFile(planPath, options));
}

/** Throws if --state, --as-planned or --record is given without a plan, or if both the plan and the state are `-`. */
function refuseFlagsWithoutPlan(planPath: string | undefined, options: VerifyOptions): void {
  const readsStdinTwice = planPath === "-" && options.state === "-";
  if (options.state !== undefined && (planPath === undefined || readsStdinTwice)) {
    throw new UserError(
      "verify-usage",
      "--state needs a plan to go with it, and only one of the two can be standard input.",
      { help: "Run `tfmend verify PLAN --state ORIGINAL`." },
    );
  }
  if (options.asPlanned && planPath === undefined)
    throw new UserError("verify-usage", "--as-planned needs a plan.", {
      help: "Run `terraform plan -out=tfplan`, then `tfmend verify tfplan --as-planned`.",
    });
  if (options.record !== undefined && planPath === undefined)
    throw new UserError(
      "verify-usage",
      "--record needs a plan. Without one, tfmend keeps the record in .tfmend/ itself.",
      {
        help: "Run `tfmend verify tfplan --as-planned --record FILE`.",
      },
    );
}

async function verifyPlanFile(planPath: string, flags: VerifyOptions): Promise<Verification> {
  const project = await loadProject(flags);
  const plan = await readPlan(planPath, {
    terraform: { command: project.settings.terraform, cwd: project.root },
    allowText: false,
  });
  const originalState = flags.state === undefined ? undefined : await readState(flags.state);
  const playbook = await openPlaybook(project, flags.playbook);
  const verification = await judgePlan(plan, originalState, {
    project,
    playbook,
    flags,
    listener: terminalListener(),
    askToAccept: createAcceptancePrompt(flags),
    saveApplyRecord: createRecordWriter(flags.record),
  });
  for (const warning of verification.warnings) warn(warning);
  printVerification(verification, flags, { root: project.root, input: planPath });
  return verification;
}

/** Returns the function that saves the live objects for --record, or undefined if that flag is not given. */
function createRecordWriter(recordPath: string | undefined): JudgePlanContext["saveApplyRecord"] {
  if (recordPath === undefined) return undefined;
  return async (record) => {
    // The record comes from the dry run, in which the provider applies the plan to a local server that passes no write
    // on.
    if (record) return writeApplyRecord(recordPath, record);
    throw new UserError("no-dry-run", `There was no dry run, so ${recordPath} was not written.`, {
      help: "Run it in the initialised root module, on a plan without errors, with a read-only token in the provider's environment variable.",
    });
  };
}

async function verifyAfterApply(
  planPath: string | undefined,
  recordPath: string,
  options: VerifyOptions,
): Promise<Verification> {
  if (planPath !== undefined)
    throw new UserError("verify-usage", "--applied takes no plan: it compares the live objects with a record.", {
      help: "Run `tfmend verify --as-planned --applied FILE`.",
    });
  const record = await readApplyRecord(recordPath);
  if (!record)
    throw new UserError("no-record", `There is no record at ${recordPath}, so what the apply did was not checked.`, {
      help: "Before the next apply, run `tfmend verify tfplan --as-planned --record FILE`.",
    });
  const project = await loadProject({ ...options, for: record.provider });
  const playbook = await openPlaybook(project, options.playbook);
  if (!project.pack.service?.hasCredentials())
    throw new UserError("no-credentials", "There is no token to read the live objects with, so nothing was checked.", {
      help: "Set a read-only token in the provider's environment variable, such as CLOUDFLARE_API_TOKEN.",
    });
  const verification = verifyApplied(await checkApplied(record, playbook, say), project.environment.accept);
  printVerification(verification, options, { root: project.root, input: recordPath });
  return verification;
}

async function verifyInWorkspace(options: VerifyOptions): Promise<Verification> {
  const session = await openSession(options);
  return session.runStep("verify", async (workspace) => {
    const verifyResult = await verifyWorkspace(workspace, options, terminalListener(), createAcceptancePrompt(options));
    const due = await nextStep(workspace);
    // Once the environment is done, a note such as the path of its receipt tells the user what to do next. So the notes
    // are then part of the `Next:` line, and are not printed to stderr.
    const isDone = due.stage.name === "done";
    reportVerifyDiagnostics(isDone ? { ...verifyResult, notes: [] } : verifyResult);
    const next = isDone ? [due.reason, nextStepAsSentence(due), ...verifyResult.notes].join(" ") : nextStepText(due);
    printVerification(verifyResult.verification, options, { root: workspace.root, input: undefined }, next);
    return verifyResult.verification;
  });
}

/**
 * Returns the function that shows the blocked changes, and lets the user accept those that they intend. Returns
 * undefined if there is no terminal, or if the format is not `text`.
 */
function createAcceptancePrompt({ format, verbose = false }: VerifyOptions): AskToAccept | undefined {
  if (format !== "text" || !isInteractive()) return undefined;
  return (verification) => {
    process.stderr.write(`${verificationText(verification, verbose)}\n\n`);
    return askAcceptances(verification);
  };
}

/** Prints the result in the chosen format. Only SARIF uses `paths`, and only the text has the `Next:` line, `next`. */
function printVerification(verification: Verification, options: VerifyOptions, paths: SarifPaths, next?: string): void {
  const { format, verbose = false } = options;
  if (format === "json") printJson(verification);
  else if (format === "sarif") printJson(verificationSarif(verification, paths));
  else if (format === "markdown") print(verificationMarkdown(verification, verbose));
  else print(verificationText(verification, verbose, next));
}

function exitCodeOf({ verdict }: Verification): ExitCode {
  return verdict === "blocked" ? Exit.needsUser : Exit.fine;
}
