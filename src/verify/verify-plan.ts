// The core of `tfmend verify`: runs the rules of ./rules over a Terraform plan. Each rule returns assessments, such as
// "blocked: ttl changes from 1 to 300". The user's choices in tfmend.yaml can make an assessment harmless, and the
// worst level that remains decides the verdict: `blocked`, `review` or `clean`.
//
// To add a rule, write a function in ./rules that returns `Assessment[]`, and call it in `runUpgradeRules` below. A
// rule about a single attribute's old and new value belongs in ./rules/judge-update.ts instead.
import type { Playbook } from "../playbook/playbook.js";
import { textsToMask } from "../playbook/secrets.js";
import type { Acceptance, Hold } from "../settings/settings.js";
import { managedInstances, type State, uncheckedProviders } from "../state/state.js";
import type { Change, Plan } from "../terraform-plan/plan.js";
import { TypeFacts } from "../type-facts/type-facts.js";
import { applyAcceptances } from "./acceptance.js";
import type { GetChangeContext } from "./change-context.js";
import type { ChangeDryRun } from "./dry-run/provider-process.js";
import type { Evidence } from "./evidence.js";
import { applyHolds } from "./holds.js";
import { coveringInstanceFinder, matchOriginals } from "./match-originals.js";
import { groupByAddress } from "./result/group-by-address.js";
import { listWarnings } from "./result/list-warnings.js";
import { listWrites } from "./result/list-writes.js";
import { mergeFieldsOutsideSchema } from "./result/merge-fields-outside-schema.js";
import { judgeActions } from "./rules/judge-actions.js";
import { judgeAsPlanned } from "./rules/judge-as-planned.js";
import { type ChangeResult, judgeChange } from "./rules/judge-change.js";
import { judgeInlined } from "./rules/judge-inlined.js";
import { joinedSecretsFinder, judgeJoinedSecrets } from "./rules/judge-joined-secrets.js";
import { judgeOrder } from "./rules/judge-order.js";
import { judgeOriginals } from "./rules/judge-originals.js";
import { judgeOutputs } from "./rules/judge-outputs.js";
import { DifferenceDescriber } from "./values/difference-describer.js";
import type { AfterApplyResult, Assessment, FindDecision, RefusedAdvice, Verification } from "./verification.js";

export interface VerifyContext {
  /** The original state, which is the state from before the upgrade. Without it, lost objects cannot be seen. */
  readonly original: State | undefined;
  readonly playbook: Playbook;
  /** Looks an instance up in the `decisions` of tfmend.yaml. */
  readonly decided: FindDecision;
  /** The `accept` list of tfmend.yaml: the changes that the user wants. */
  readonly accepted: readonly Acceptance[];
  /** The `hold` list of tfmend.yaml: the objects that the user keeps unwritten with `ignore_changes`. */
  readonly held?: readonly Hold[] | undefined;
  /** Something, such as an apply, has written the backend's state since tfmend pushed the repaired state to it. */
  readonly isWritten?: boolean | undefined;
  /** The provider's schemas, and the requests of a dry run of the apply if there was one. */
  readonly evidence: Evidence;
  /** The lines of HCL that must not be advised, because they failed when the provider tried them. */
  readonly refusedAdvice?: RefusedAdvice | undefined;
  /** What the comparison of the live objects before and after a finished apply has found. */
  readonly afterApply?: AfterApplyResult | undefined;
  /** `--as-planned` was given, so whatever the plan shows counts as intended. */
  readonly asPlanned?: boolean | undefined;
}

/** What the rules say of a whole plan, before holds and acceptances are applied. */
interface RulesResult {
  readonly assessments: readonly Assessment[];
  /** The addresses for which the dry run could not read a request. */
  readonly uncheckedAddresses: readonly string[];
}

const PLAN_ERRORED: Assessment = {
  address: "(plan)",
  level: "blocked",
  change: "error",
  reason: "The plan errored, so it is not complete. `tfmend explain` reads Terraform's errors.",
};

/** Judges a plan. It uses no disk or network, so it can be called again after the user has accepted a change. */
export function verifyPlan(plan: Plan, context: VerifyContext): Verification {
  const { original, playbook, accepted, held = [], evidence, afterApply, asPlanned = false } = context;
  const contextOf = changeContextFinder(plan, context);
  const rulesResult = asPlanned ? runAsPlannedRules(evidence, contextOf) : runUpgradeRules(plan, context, contextOf);
  const orderResult = judgeOrder(plan, evidence.corruptedWrites ?? [], contextOf, asPlanned);

  const planAssessments = [...rulesResult.assessments, ...orderResult.assessments].map((assessment) =>
    applyHolds(assessment, plan, held),
  );
  const afterApplyAssessments = afterApply?.assessments ?? [];
  const assessments = [...planAssessments, ...afterApplyAssessments].map((assessment) =>
    applyAcceptances(assessment, accepted),
  );
  // This comes after the acceptances, because a plan that errored cannot be accepted.
  if (plan.errored) assessments.unshift(PLAN_ERRORED);
  const changes = groupByAddress(mergeFieldsOutsideSchema(assessments));

  const unchecked = original ? uncheckedProviders(original, playbook.pack.source) : [];
  return {
    formatVersion: 1,
    verdict: verdictOf(changes),
    basis: evidence.dryRuns ? "requests" : "plan",
    basisReason: evidence.basisReason,
    asPlanned: asPlanned || undefined,
    afterApply: afterApply?.summary,
    changes,
    writes: listWrites(plan, evidence, contextOf),
    applyFirst: orderResult.applyFirst,
    pending: pendingIn(plan),
    warnings: listWarnings(plan, {
      playbook,
      needsOriginalState: !original && !asPlanned,
      hasDryRun: evidence.dryRuns !== undefined,
      uncheckedProviders: unchecked,
      uncheckedAddresses: rulesResult.uncheckedAddresses,
    }),
    unchecked,
  };
}

/** Runs every rule for an upgrade. An upgrade should change nothing, so everything that the plan does is judged. */
function runUpgradeRules(plan: Plan, context: VerifyContext, contextOf: GetChangeContext): RulesResult {
  const { original, playbook, decided: findDecision, evidence } = context;
  const originals = original ? managedInstances(original, playbook.pack.source) : [];
  const matches = matchOriginals(originals, plan, playbook);
  const secrets = textsToMask(original?.instances ?? [], playbook);
  const dryRunOf = (change: Change): ChangeDryRun | undefined => evidence.dryRuns?.get(change);

  // `judgeInlined` checks the lists whose items used to be resources, such as an Access application's `policies`.
  // `judgeChange` skips the lists that it has checked, so `judgeInlined` runs first.
  const inlined = judgeInlined(plan, { originals, matches, playbook, findDecision });
  const resultByChange = new Map<Change, ChangeResult>();
  for (const change of plan.changes) {
    const dryRun = dryRunOf(change);
    // Any other action is judged here only by its requests, which takes a dry run.
    if (change.action !== "update" && !dryRun) continue;
    const changeEvidence = { checkedLists: inlined.checkedLists, hasOriginalState: original !== undefined, dryRun };
    resultByChange.set(change, judgeChange(contextOf(change), changeEvidence));
  }
  const perChange = combineResults([...resultByChange]);

  // These rules look for something that the plan lacks. They are skipped for a plan that errored, which lacks whatever
  // Terraform did not reach.
  const findLosses = (): Assessment[] => [
    ...judgeOriginals(originals, matches, playbook, findDecision),
    ...inlined.assessments,
    ...judgeJoinedSecrets(plan, (change) => contextOf(change).joinedSecrets),
  ];

  // Call a new rule here. Within one level, the report keeps the order of this list.
  const assessments = [
    ...judgeActions(plan, { matches, originals, playbook, dryRunOf, contextOf }),
    ...(plan.errored ? [] : findLosses()),
    ...perChange.assessments,
    ...judgeOutputs(plan, secrets),
  ];
  return { assessments, uncheckedAddresses: perChange.uncheckedAddresses };
}

/** Runs the rule for `--as-planned`, which only compares each change's requests with what its plan shows. */
function runAsPlannedRules(evidence: Evidence, contextOf: GetChangeContext): RulesResult {
  const results: [Change, ChangeResult][] = [];
  for (const [change, dryRun] of evidence.dryRuns ?? [])
    results.push([change, judgeAsPlanned(contextOf(change), dryRun)]);
  return combineResults(results.sort(([a], [b]) => a.label.localeCompare(b.label, "en")));
}

function combineResults(results: readonly [Change, ChangeResult][]): RulesResult {
  const withUnreadableRequests = results.filter(([, result]) => result.unreadableRequests > 0);
  return {
    assessments: results.flatMap(([, result]) => result.assessments),
    uncheckedAddresses: withUnreadableRequests.map(([change]) => change.label),
  };
}

/** Returns the verdict on a finished apply alone, with no plan. */
export function verifyApplied(
  { assessments, summary }: AfterApplyResult,
  accepted: readonly Acceptance[],
): Verification {
  const changes = groupByAddress(assessments.map((assessment) => applyAcceptances(assessment, accepted)));
  return {
    formatVersion: 1,
    verdict: verdictOf(changes),
    basis: "replies",
    basisReason: "the API's replies before and after the apply",
    afterApply: summary,
    changes,
    writes: [],
    applyFirst: [],
    pending: "nothing",
    warnings: [],
    unchecked: [],
  };
}

/**
 * Indexes the original state once, and returns a function that builds the `ChangeContext` of any change of the plan.
 */
export function changeContextFinder(plan: Plan, context: VerifyContext): GetChangeContext {
  const { original, playbook, evidence, refusedAdvice } = context;
  const originals = original ? managedInstances(original, playbook.pack.source) : [];
  const matches = matchOriginals(originals, plan, playbook);
  const originalByLabel = new Map(matches.map(({ change, instance }) => [change?.label, instance]));
  const secrets = textsToMask(original?.instances ?? [], playbook);
  const findJoinedSecrets = joinedSecretsFinder(originals, playbook);
  const findCoveringInstances = coveringInstanceFinder(originals, playbook);
  // The upgrade's apply records the moves and imports, so it has not happened while any of them is pending.
  const wasApplied = context.isWritten === true && pendingIn(plan) !== "moves";
  return (change) => {
    const facts = new TypeFacts(playbook, evidence.schemaOf(change.address.type), change);
    return {
      facts,
      describer: new DifferenceDescriber(facts, secrets, refusedAdvice),
      plan,
      original: originalByLabel.get(change.label),
      coveringInstances: findCoveringInstances(change),
      wasApplied,
      joinedSecrets: findJoinedSecrets(change),
    };
  };
}

/** The changes are sorted with the worst first, so the first one decides the verdict. */
function verdictOf([worst]: Verification["changes"]): Verification["verdict"] {
  return worst === undefined || worst.level === "harmless" ? "clean" : worst.level;
}

function pendingIn({ changes, outputs = [] }: Plan): Verification["pending"] {
  if (changes.some(({ previous, isImport }) => previous !== undefined || isImport)) return "moves";
  // `marks` is set if an apply would change which values the state marks as sensitive.
  const changesResource = changes.some(({ action, marks }) => action !== "no-op" || marks);
  return outputs.length > 0 || changesResource ? "changes" : "nothing";
}
