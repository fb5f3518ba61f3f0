import { openPlaybook } from "../../analysis/open-inputs.js";
import { UserError } from "../../base/user-error.js";
import { readState } from "../../state/parse-state.js";
import { readPlan } from "../../terraform/plan/read-plan.js";
import { quoteOutput } from "../../terraform/terraform.js";
import type { Verification } from "../../verify/verification.js";
import { type Judge, verifyWorkspace } from "../../workspace/verify-workspace.js";
import { Exit, type ExitCode } from "../exit-code.js";
import { judgePlan } from "../judge-plan.js";
import type { VerifyOptions } from "../options.js";
import { type Origin, verificationSarif } from "../report/sarif.js";
import { verificationMarkdown } from "../report/verification-markdown.js";
import { verificationText } from "../report/verification-text.js";
import { print, printJson, say, warn } from "../terminal.js";
import { placeFor } from "../with-analysis.js";
import { withWorkspace } from "../with-workspace.js";

export async function verify(path: string | undefined, options: VerifyOptions): Promise<ExitCode> {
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
  if (path === undefined) return exitCodeOf(await verifyHere(options));

  const place = await placeFor(options);
  const plan = await readPlan(path, {
    terraform: { command: place.settings.terraform, cwd: place.root },
    allowText: false,
  });
  const original = options.state === undefined ? undefined : await readState(options.state);
  const playbook = await openPlaybook(place, options.playbook);
  const verification = await judgePlan(plan, original, place, playbook, options);
  report(verification, options, { root: place.root, input: path });
  return exitCodeOf(verification);
}

/** Plans the workspace, and reports on that plan. */
export function verifyHere(options: VerifyOptions): Promise<Verification> {
  return withWorkspace("verify", options, async (workspace) => {
    say(`Planning ${workspace.isPushed ? "the real backend" : "the repaired copy"}.`);
    const playbook = await openPlaybook(workspace, options.playbook);
    const judge: Judge = (plan, original) => judgePlan(plan, original, workspace, playbook, options);
    const { verification, errors, next } = await verifyWorkspace(workspace, playbook, judge, say);
    if (errors) say(`Terraform says:${quoteOutput(errors, 60)}\n`);
    report(verification, options, { root: workspace.root, input: undefined }, next);
    return verification;
  });
}

function report(verification: Verification, options: VerifyOptions, origin: Origin, next?: string): void {
  const { format, verbose = false } = options;
  for (const warning of verification.warnings) warn(warning);
  if (format === "json") printJson(verification);
  else if (format === "sarif") printJson(verificationSarif(verification, origin));
  else if (format === "markdown") print(verificationMarkdown(verification, verbose));
  else print(verificationText(verification, verbose, next));
}

function exitCodeOf({ verdict }: Verification): ExitCode {
  return verdict === "blocked" ? Exit.needsUser : Exit.fine;
}
