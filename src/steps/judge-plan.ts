import { findDecision } from "../analysis/find-decision.js";
import { binaryAt, chooseTarget } from "../analysis/open-inputs.js";
import { count } from "../base/text/words.js";
import { UserError } from "../base/user-error.js";
import { configurationIfAny, locate } from "../configuration/locate.js";
import type { VerifyFlags } from "../flow/flags.js";
import type { Listener } from "../flow/listener.js";
import type { Playbook } from "../playbook/playbook.js";
import { hiddenTexts } from "../playbook/secrets.js";
import { findInstalled } from "../provider/find-installed.js";
import { UNKNOWN_RELEASE } from "../provider/versions.js";
import { settingsPath } from "../settings/load-settings.js";
import type { Acceptance } from "../settings/settings.js";
import type { State } from "../state/state.js";
import type { Plan } from "../terraform-plan/plan.js";
import type { ApplyRecord } from "../verify/apply-record.js";
import { type EvidenceOptions, gatherEvidence } from "../verify/evidence.js";
import { recordObjects } from "../verify/record-objects.js";
import { writesOf } from "../verify/spoilers.js";
import type { AfterApply, FindDecision, RefusedAdvice, Verification } from "../verify/verification.js";
import { updatesOf, type VerifyContext, verifyPlan } from "../verify/verify-plan.js";
import type { Place } from "../workspace/workspace.js";

/** Asks a person which of the blocked changes they intend. */
export type Accept = (verification: Verification) => Promise<Acceptance[]>;

export interface Judging {
  readonly place: Place;
  readonly playbook: Playbook;
  readonly choices: VerifyFlags;
  readonly listener: Listener;
  readonly accept?: Accept | undefined;
  /** The backend has been written since the push. */
  readonly isWritten?: boolean | undefined;
  readonly afterApply?: AfterApply | undefined;
  /** Takes what the API now says of the objects that the plan writes. Without a dry run, it gets nothing. */
  readonly keepRecord?: ((record: ApplyRecord | undefined) => Promise<void>) | undefined;
}

/** Judges a plan with all the evidence at hand. What the user then accepts goes into tfmend.yaml. */
export async function judgePlan(plan: Plan, original: State | undefined, judging: Judging): Promise<Verification> {
  const { place, playbook, choices: options, listener, accept } = judging;
  const { environment } = place;
  const provider = await findProvider(place, options);
  const evidence = await gatherEvidence(plan, {
    playbook,
    ...provider,
    root: place.root,
    triesCreates: options.asPlanned,
    held: environment.hold,
    progress: listener.progress(),
  });
  if (options.asPlanned && !evidence.trials && !plan.errored && writesOf(plan, playbook).length > 0)
    throw new UserError("no-dry-run", `--as-planned has nothing to go by but ${evidence.basisReason}.`, {
      help: "Run it in the initialised root module, with a read-only token in the provider's own variable.",
    });
  const decided: FindDecision = ({ address }) => findDecision(environment.decisions, address)?.action;
  const { accept: accepted, hold: held } = environment;
  const known = {
    original,
    playbook,
    decided,
    accepted,
    held,
    evidence,
    isWritten: judging.isWritten,
    afterApply: judging.afterApply,
    asPlanned: options.asPlanned,
  };
  await judging.keepRecord?.(recordOf(plan, known, provider.release));
  const untried = verifyPlan(plan, known);
  const refusedAdvice = await refusedAdviceIn(untried, plan, known);
  const context = { ...known, refusedAdvice };
  const verification = await withLocations(refusedAdvice?.size ? verifyPlan(plan, context) : untried, place.root);
  const entries = accept && verification.verdict === "blocked" && !plan.errored ? await accept(verification) : [];
  if (entries.length === 0) return verification;
  await recordAcceptances(place, entries, listener);
  return withLocations(verifyPlan(plan, { ...context, accepted: [...context.accepted, ...entries] }), place.root);
}

function recordOf(plan: Plan, context: VerifyContext, release: string): ApplyRecord | undefined {
  const { evidence, original, playbook } = context;
  if (!evidence.trials) return undefined;
  const secrets = hiddenTexts(original?.instances ?? [], playbook);
  const objects = recordObjects(evidence.trials, updatesOf(plan, context), secrets);
  return { formatVersion: 1, provider: playbook.pack.source, release, at: new Date().toISOString(), objects };
}

/** Undefined where there is no advice, or no dry run to try it in. */
async function refusedAdviceIn(
  { changes }: Verification,
  plan: Plan,
  context: VerifyContext,
): Promise<RefusedAdvice | undefined> {
  const detailsOf = new Map(changes.map(({ address, details }) => [address, details]));
  const advised = plan.changes.flatMap((change) => {
    const open = (detailsOf.get(change.label) ?? []).filter(({ level, isLasting }) => level === "blocked" || isLasting);
    const lines = open.flatMap(({ remedy, change: ends }) => (remedy ? [{ remedy, ends }] : []));
    return change.action === "update" && context.evidence.trials?.has(change) && lines.length > 0
      ? [{ change, lines }]
      : [];
  });
  return advised.length > 0 ? context.evidence.tryAdvice?.(advised, updatesOf(plan, context)) : undefined;
}

export async function recordAcceptances(
  { root, environment }: Place,
  entries: readonly Acceptance[],
  { say }: Listener,
): Promise<void> {
  const path = await settingsPath(root);
  await (await import("../settings/edit-settings.js")).addAcceptances(path, environment.runner.environment, entries);
  say(`\nAdded ${count(entries.length, "entry", "entries")} under \`accept\` in ${path}.\n`);
}

async function withLocations(verification: Verification, root: string): Promise<Verification> {
  if (verification.verdict === "clean") return verification;
  const configuration = await configurationIfAny(root);
  const changes = verification.changes.map((change) => {
    const location = locate(configuration, [change.address]);
    return location ? { ...change, location } : change;
  });
  return { ...verification, changes };
}

async function findProvider(
  place: Place,
  { provider, probe }: VerifyFlags,
): Promise<Pick<EvidenceOptions, "release" | "binary">> {
  const given = provider === undefined ? undefined : binaryAt(provider, place.pack);
  // A plan can be judged without knowing which release made it.
  const release = await chooseTarget(place, given).catch((error: unknown) => {
    if (error instanceof UserError && error.code === "no-provider") return UNKNOWN_RELEASE;
    throw error;
  });
  if (!probe) return { release, binary: { lacking: "--no-probe was given" } };
  const path = given ?? findInstalled(place.root, place.pack.source, release);
  return {
    release,
    binary:
      path === undefined
        ? { lacking: `${release === UNKNOWN_RELEASE ? "the provider" : `provider ${release}`} is not installed here` }
        : { path },
  };
}
