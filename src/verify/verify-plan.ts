// Runs the rules of ./rules over a Terraform plan, and turns their assessments into a verdict.
// To add a rule, write a function in ./rules that returns `Assessment[]`, and call it in `runUpgradeRules` below.
// A rule about a single attribute's old and new value belongs in ./rules/judge-update.ts instead.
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
  /** The state before the repair. Without it, only what the plan itself shows can be judged. */
  readonly original: State | undefined;
  readonly playbook: Playbook;
  /** Looks an instance up in the `decisions` of tfmend.yaml. */
  readonly decided: FindDecision;
  /** The `accept` list of tfmend.yaml. */
  readonly accepted: readonly Acceptance[];
  /** The `hold` list of tfmend.yaml. */
  readonly held?: readonly Hold[] | undefined;
  /** The backend's state has been written since the push. */
  readonly isWritten?: boolean | undefined;
  readonly evidence: Evidence;
  readonly refusedAdvice?: RefusedAdvice | undefined;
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
  const rules = asPlanned ? runAsPlannedRules(evidence, contextOf) : runUpgradeRules(plan, context, contextOf);
  const order = judgeOrder(plan, evidence.corruptedWrites ?? [], contextOf, asPlanned);

  const ofPlan = [...rules.assessments, ...order.assessments].map((assessment) => applyHolds(assessment, plan, held));
  const ofFinishedApply = afterApply?.assessments ?? [];
  const assessments = [...ofPlan, ...ofFinishedApply].map((assessment) => applyAcceptances(assessment, accepted));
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
    applyFirst: order.applyFirst,
    pending: pendingIn(plan),
    warnings: listWarnings(plan, {
      playbook,
      needsOriginalState: !original && !asPlanned,
      hasDryRun: evidence.dryRuns !== undefined,
      uncheckedProviders: unchecked,
      uncheckedAddresses: rules.uncheckedAddresses,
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

  // `judgeChange` skips the lists that `judgeInlined` has checked, so `judgeInlined` runs first.
  const inlined = judgeInlined(plan, { originals, matches, playbook, findDecision });
  const resultByChange = new Map<Change, ChangeResult>();
  for (const change of plan.changes) {
    const dryRun = dryRunOf(change);
    if (change.action !== "update" && !dryRun) continue;
    const changeEvidence = { checkedLists: inlined.checkedLists, hasOriginalState: original !== undefined, dryRun };
    resultByChange.set(change, judgeChange(contextOf(change), changeEvidence));
  }
  const perChange = combineResults([...resultByChange]);

  // These rules look for something that the plan lacks. A plan that errored lacks whatever it did not reach.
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
  const changesResource = changes.some(({ action, marks }) => action !== "no-op" || marks);
  return outputs.length > 0 || changesResource ? "changes" : "nothing";
}
