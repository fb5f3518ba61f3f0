// Reaches a verdict on one Terraform plan: clean, review or blocked. The plan may come from the step `verify`, from a
// file as in `tfmend verify tfplan`, or from a choice that `upgrade` is trying. A plan that would change a live `ttl`
// from 1 to 300 is blocked, for example, with the advice to set `ttl = 1`.
//
// The rules are in src/verify. This file prepares their input, above all the dry run, in which the provider applies the
// plan to a local server that only records the requests.
import { findDecision } from "../analysis/find-decision.js";
import { chooseTarget, resolveBinaryPath } from "../analysis/open-inputs.js";
import { formatCount } from "../base/text/words.js";
import { UserError } from "../base/user-error.js";
import { locateResourceBlock, tryReadConfiguration } from "../configuration/locate.js";
import type { VerifyFlags } from "../flow/flags.js";
import type { Listener } from "../flow/listener.js";
import type { Playbook } from "../playbook/playbook.js";
import { textsToMask } from "../playbook/secrets.js";
import { findInstalledBinary } from "../provider/find-installed.js";
import { UNKNOWN_RELEASE } from "../provider/versions.js";
import { settingsPath } from "../settings/load-settings.js";
import type { Acceptance } from "../settings/settings.js";
import type { State } from "../state/state.js";
import type { Plan } from "../terraform-plan/plan.js";
import type { ApplyRecord } from "../verify/apply-record.js";
import { changesThatSendBody } from "../verify/encoder-fault.js";
import { type Evidence, type EvidenceOptions, gatherEvidence } from "../verify/evidence.js";
import { recordObjects } from "../verify/record-objects.js";
import type { AfterApplyResult, AssessmentDetail, RefusedAdvice, Verification } from "../verify/verification.js";
import { changeContextFinder, type VerifyContext, verifyPlan } from "../verify/verify-plan.js";
import type { Project } from "../workspace/workspace.js";

/** Asks the user which of the blocked changes they intend, and returns the items to add under `accept`. */
export type AskToAccept = (verification: Verification) => Promise<Acceptance[]>;

export interface JudgePlanContext {
  readonly project: Project;
  readonly playbook: Playbook;
  readonly flags: VerifyFlags;
  readonly listener: Listener;
  /** Without this, the user is not asked about blocked changes. */
  readonly askToAccept?: AskToAccept | undefined;
  /** True if the backend has been written since the push, as an apply does. */
  readonly isWrittenSincePush?: boolean | undefined;
  /** What the apply has done to the live objects, if they have been compared with the API's replies from before it. */
  readonly afterApply?: AfterApplyResult | undefined;
  /**
   * Saves what the API now returns for the objects that the plan writes, to compare with after the apply. The record is
   * undefined if there was no dry run.
   */
  readonly saveApplyRecord?: ((record: ApplyRecord | undefined) => Promise<void>) | undefined;
}

/** One update of a plan, with the lines that `verify` would advise for its block. */
type AdviceToTry = Parameters<NonNullable<Evidence["tryAdvice"]>>[0][number];
/** One such line, such as `ttl = 1`. `remedy` is the live value to set, and `ends` is the change that this removes. */
type AdvisedLine = AdviceToTry["lines"][number];

/**
 * Judges a plan, with a dry run if the provider binary and a token are available. `original` is the state from before
 * the repair. Any change that the user then accepts is added to tfmend.yaml, and the plan is judged again.
 */
export async function judgePlan(
  plan: Plan,
  original: State | undefined,
  context: JudgePlanContext,
): Promise<Verification> {
  const { project, playbook, flags, listener, askToAccept } = context;
  const { environment } = project;
  const provider = await findProviderForDryRun(project, flags);
  const evidence = await gatherEvidence(plan, {
    playbook,
    ...provider,
    root: project.root,
    // --as-planned accepts what the plan shows, so the request of each create must be checked for what it does not
    // show.
    triesCreates: flags.asPlanned,
    // A hold is an `ignore_changes` that the user chose, so that an object is not updated.
    held: environment.hold,
    progress: listener.progress(),
  });
  // Without a dry run, --as-planned could find nothing, and would let every write pass unchecked.
  if (flags.asPlanned && !evidence.dryRuns && !plan.errored && changesThatSendBody(plan, playbook).length > 0)
    throw new UserError("no-dry-run", `--as-planned has nothing to go by but ${evidence.basisReason}.`, {
      help: "Run it in the initialised root module, with a read-only token in the provider's own variable.",
    });
  const baseContext: VerifyContext = {
    original,
    playbook,
    decided: ({ address }) => findDecision(environment.decisions, address)?.action,
    accepted: environment.accept,
    held: environment.hold,
    evidence,
    isWritten: context.isWrittenSincePush,
    afterApply: context.afterApply,
    asPlanned: flags.asPlanned,
  };
  await context.saveApplyRecord?.(buildApplyRecord(plan, baseContext, provider.release));

  // The first pass advises live values to set, and the provider then tries them. If it refuses some, a second pass
  // leaves out that advice.
  const firstPass = verifyPlan(plan, baseContext);
  const refusedAdvice = await findRefusedAdvice(firstPass, plan, baseContext);
  const verifyContext: VerifyContext = { ...baseContext, refusedAdvice };
  const lastPass = refusedAdvice?.size ? verifyPlan(plan, verifyContext) : firstPass;
  const verification = await withLocations(lastPass, project.root);

  if (!askToAccept || verification.verdict !== "blocked" || plan.errored) return verification;
  const acceptances = await askToAccept(verification);
  if (acceptances.length === 0) return verification;
  await saveAcceptances(project, acceptances, listener);
  const accepted = [...verifyContext.accepted, ...acceptances];
  return withLocations(verifyPlan(plan, { ...verifyContext, accepted }), project.root);
}

/** Returns the live objects that the plan writes, as the dry run read them, or undefined if there was no dry run. */
function buildApplyRecord(plan: Plan, context: VerifyContext, release: string): ApplyRecord | undefined {
  const { evidence, original, playbook } = context;
  if (!evidence.dryRuns) return undefined;
  const secrets = textsToMask(original?.instances ?? [], playbook);
  const objects = recordObjects(evidence.dryRuns, changeContextFinder(plan, context), secrets);
  return { formatVersion: 1, provider: playbook.pack.source, release, at: new Date().toISOString(), objects };
}

/**
 * Has the provider try the live values that a verification advises, and returns the advice that fails. Returns
 * undefined if there is no advice, or no dry run to try it in.
 */
async function findRefusedAdvice(
  { changes }: Verification,
  plan: Plan,
  context: VerifyContext,
): Promise<RefusedAdvice | undefined> {
  const detailsByAddress = new Map(changes.map(({ address, details }) => [address, details]));
  const advice: AdviceToTry[] = [];
  for (const change of plan.changes) {
    if (change.action !== "update" || !context.evidence.dryRuns?.has(change)) continue;
    const lines = advisedLines(detailsByAddress.get(change.label) ?? []);
    if (lines.length > 0) advice.push({ change, lines });
  }
  if (advice.length === 0) return undefined;
  return context.evidence.tryAdvice?.(advice, changeContextFinder(plan, context));
}

/**
 * Returns the advice in `details`, which are what `verify` says of each change to one address. A live value is advised
 * for a blocked change, and for a recurring difference (`isLasting`), which every later plan would show again.
 */
function advisedLines(details: readonly AssessmentDetail[]): AdvisedLine[] {
  const lines: AdvisedLine[] = [];
  for (const { level, isLasting: isRecurring, remedy: liveValue, change } of details) {
    if (liveValue && (level === "blocked" || isRecurring)) lines.push({ remedy: liveValue, ends: change });
  }
  return lines;
}

async function saveAcceptances(
  { root, environment }: Project,
  acceptances: readonly Acceptance[],
  { say }: Listener,
): Promise<void> {
  const path = await settingsPath(root);
  const { addAcceptances } = await import("../settings/edit-settings.js");
  await addAcceptances(path, environment.runner.environment, acceptances);
  say(`\nAdded ${formatCount(acceptances.length, "entry", "entries")} under \`accept\` in ${path}.\n`);
}

/** Adds the file and line of its `resource` block to each change. A clean verification is returned unchanged. */
async function withLocations(verification: Verification, root: string): Promise<Verification> {
  if (verification.verdict === "clean") return verification;
  const configuration = await tryReadConfiguration(root);
  const changes = verification.changes.map((change) => {
    const location = locateResourceBlock(configuration, [change.address]);
    return location ? { ...change, location } : change;
  });
  return { ...verification, changes };
}

/** Returns the target release, and the path of its binary or, as `lacking`, why no binary is available. */
async function findProviderForDryRun(
  project: Project,
  flags: VerifyFlags,
): Promise<Pick<EvidenceOptions, "release" | "binary">> {
  const givenBinary = flags.provider === undefined ? undefined : resolveBinaryPath(flags.provider, project.pack);
  // A plan can be judged without knowing which release made it.
  const release = await chooseTarget(project, givenBinary).catch((error: unknown) => {
    if (error instanceof UserError && error.code === "no-provider") return UNKNOWN_RELEASE;
    throw error;
  });
  if (!flags.probe) return { release, binary: { lacking: "--no-probe was given" } };
  const path = givenBinary ?? findInstalledBinary(project.root, project.pack.source, release);
  if (path !== undefined) return { release, binary: { path } };
  const providerName = release === UNKNOWN_RELEASE ? "the provider" : `provider ${release}`;
  return { release, binary: { lacking: `${providerName} is not installed here` } };
}
