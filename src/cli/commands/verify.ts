import { openPlaybook } from "../../analysis/open-inputs.js";
import { UserError } from "../../base/user-error.js";
import { asSentence, nextStep } from "../../flow/next-step.js";
import { readState } from "../../state/parse-state.js";
import { type Accept, judgePlan, type Judging } from "../../steps/judge-plan.js";
import { verifyWorkspace } from "../../steps/verify.js";
import { readPlan } from "../../terraform-plan/read-plan.js";
import { readApplyRecord, writeApplyRecord } from "../../verify/apply-record.js";
import { checkApplied } from "../../verify/check-applied.js";
import type { Verification } from "../../verify/verification.js";
import { verifyApplied } from "../../verify/verify-plan.js";
import { Exit, type ExitCode } from "../exit-code.js";
import { loadPlace, openSession } from "../open-place.js";
import type { VerifyOptions } from "../options.js";
import { nextStepText } from "../report/next-step-text.js";
import { type SarifPaths, verificationSarif } from "../report/sarif.js";
import { reportVerifyDiagnostics } from "../report/step-reports.js";
import { verificationMarkdown } from "../report/verification-markdown.js";
import { verificationText } from "../report/verification-text.js";
import { askAcceptances } from "../terminal/ask-acceptances.js";
import { terminalListener } from "../terminal/listener.js";
import { isInteractive, print, printJson, say, warn } from "../terminal/output.js";

export async function verify(path: string | undefined, options: VerifyOptions): Promise<ExitCode> {
  if (options.applied !== undefined) return exitCodeOf(await verifyAfterApply(path, options.applied, options));
  if (options.state !== undefined && (path === undefined || (path === "-" && options.state === "-"))) {
    throw new UserError(
      "verify-usage",
      "--state needs a plan to go with it, and only one of the two can be standard input.",
      { help: "Run `tfmend verify PLAN --state ORIGINAL`." },
    );
  }
  if (options.asPlanned && path === undefined)
    throw new UserError("verify-usage", "--as-planned needs a plan.", {
      help: "Run `terraform plan -out=tfplan`, then `tfmend verify tfplan --as-planned`.",
    });
  if (options.record !== undefined && path === undefined)
    throw new UserError("verify-usage", "--record needs a plan. A workspace keeps its own record.", {
      help: "Run `tfmend verify tfplan --as-planned --record FILE`.",
    });
  if (path === undefined) return exitCodeOf(await verifyHere(options));

  const place = await loadPlace(options);
  const plan = await readPlan(path, {
    terraform: { command: place.settings.terraform, cwd: place.root },
    allowText: false,
  });
  const original = options.state === undefined ? undefined : await readState(options.state);
  const playbook = await openPlaybook(place, options.playbook);
  const verification = await judgePlan(plan, original, {
    place,
    playbook,
    choices: options,
    listener: terminalListener(),
    accept: acceptPrompt(options),
    keepRecord: recordKeeper(options.record),
  });
  for (const warning of verification.warnings) warn(warning);
  report(verification, options, { root: place.root, input: path });
  return exitCodeOf(verification);
}

function recordKeeper(file: string | undefined): Judging["keepRecord"] {
  if (file === undefined) return undefined;
  return async (record) => {
    if (record) return writeApplyRecord(file, record);
    throw new UserError("no-dry-run", `There was no dry run, so ${file} was not written.`, {
      help: "Run it in the initialised root module, on a plan without errors, with a read-only token in the provider's own variable.",
    });
  };
}

async function verifyAfterApply(plan: string | undefined, file: string, options: VerifyOptions): Promise<Verification> {
  if (plan !== undefined)
    throw new UserError("verify-usage", "--applied takes no plan: it compares the live objects with a record.", {
      help: "Run `tfmend verify --as-planned --applied FILE`.",
    });
  const record = await readApplyRecord(file);
  if (!record)
    throw new UserError("no-record", `There is no record at ${file}, so what the apply did was not checked.`, {
      help: "Before the next apply, run `tfmend verify tfplan --as-planned --record FILE`.",
    });
  const place = await loadPlace({ ...options, for: record.provider });
  const playbook = await openPlaybook(place, options.playbook);
  if (!place.pack.service?.hasCredentials())
    throw new UserError("no-credentials", "There is no token to read the live objects with, so nothing was checked.", {
      help: "Set a read-only token in the provider's own variable.",
    });
  const verification = verifyApplied(await checkApplied(record, playbook, say), place.environment.accept);
  report(verification, options, { root: place.root, input: file });
  return verification;
}

/** Plans the workspace, and reports on that plan. */
async function verifyHere(options: VerifyOptions): Promise<Verification> {
  return (await openSession(options)).locked("verify", async (workspace) => {
    const verified = await verifyWorkspace(workspace, options, terminalListener(), acceptPrompt(options));
    const due = await nextStep(workspace);
    reportVerifyDiagnostics(due.stage.name === "done" ? { ...verified, notes: [] } : verified);
    const next =
      due.stage.name === "done" ? [due.reason, asSentence(due), ...verified.notes].join(" ") : nextStepText(due);
    report(verified.verification, options, { root: workspace.root, input: undefined }, next);
    return verified.verification;
  });
}

/** On a terminal, the user sees what is blocked and may accept it. */
function acceptPrompt({ format, verbose = false }: VerifyOptions): Accept | undefined {
  if (format !== "text" || !isInteractive()) return undefined;
  return (verification) => {
    process.stderr.write(`${verificationText(verification, verbose)}\n\n`);
    return askAcceptances(verification);
  };
}

function report(verification: Verification, options: VerifyOptions, origin: SarifPaths, next?: string): void {
  const { format, verbose = false } = options;
  if (format === "json") printJson(verification);
  else if (format === "sarif") printJson(verificationSarif(verification, origin));
  else if (format === "markdown") print(verificationMarkdown(verification, verbose));
  else print(verificationText(verification, verbose, next));
}

function exitCodeOf({ verdict }: Verification): ExitCode {
  return verdict === "blocked" ? Exit.needsUser : Exit.fine;
}
