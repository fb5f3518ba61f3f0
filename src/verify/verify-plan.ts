import { groupBy } from "../base/group-by.js";
import { atMost, listed } from "../base/text/words.js";
import type { Playbook } from "../playbook/playbook.js";
import { hiddenTexts } from "../playbook/secrets.js";
import type { Acceptance, Hold } from "../settings/settings.js";
import { describeUnchecked, managedInstances, type State, uncheckedProviders } from "../state/state.js";
import type { Change, Plan } from "../terraform-plan/plan.js";
import { TypeFacts } from "../type-facts/type-facts.js";
import { applyAcceptances } from "./acceptance.js";
import type { Evidence } from "./evidence.js";
import { applyHolds } from "./holds.js";
import { listWrites } from "./list-writes.js";
import { coveringFinder, matchOriginals } from "./match-originals.js";
import { oncePerType } from "./once-per-type.js";
import { judgeActions } from "./rules/judge-actions.js";
import { type Findings, judgeChange } from "./rules/judge-change.js";
import { judgeHidden } from "./rules/judge-hidden.js";
import { judgeInlined } from "./rules/judge-inlined.js";
import { joinedFinder, judgeJoined } from "./rules/judge-joined.js";
import { judgeOrder, uncheckedOrder } from "./rules/judge-order.js";
import { judgeOriginals } from "./rules/judge-originals.js";
import { judgeOutputs } from "./rules/judge-outputs.js";
import type { Update } from "./update.js";
import { hclLine, Wording } from "./values/describe-difference.js";
import {
  type AfterApply,
  type Assessment,
  type Detail,
  type FindDecision,
  LEVELS,
  type RefusedAdvice,
  type Verification,
} from "./verification.js";

export interface VerifyContext {
  /** The state before the repair. Without it, only what the plan itself shows can be judged. */
  readonly original: State | undefined;
  readonly playbook: Playbook;
  readonly decided: FindDecision;
  readonly accepted: readonly Acceptance[];
  /** The backend has been written since the push. */
  readonly isWritten?: boolean | undefined;
  readonly held?: readonly Hold[] | undefined;
  readonly evidence: Evidence;
  /** The advice that failed when it was tried. */
  readonly refusedAdvice?: RefusedAdvice | undefined;
  readonly afterApply?: AfterApply | undefined;
  /** Whatever the plan shows is taken as meant. */
  readonly asPlanned?: boolean | undefined;
}

const ERRORED: Assessment = {
  address: "(plan)",
  level: "blocked",
  change: "error",
  reason: "The plan errored, so it is not complete. `tfmend explain` reads Terraform's errors.",
};

/** It reads no disk or network, so it can be called again once the user has accepted something. */
export function verifyPlan(plan: Plan, context: VerifyContext): Verification {
  const { original, accepted, held = [], evidence, afterApply, asPlanned = false } = context;
  const toUpdate = updatesOf(plan, context);
  const changes = asPlanned ? judgeHiddenChanges(evidence, toUpdate) : judgeUpgrade(plan, context, toUpdate);
  const order = judgeOrder(plan, evidence.spoiled ?? [], toUpdate, asPlanned);
  const found = [...changes.flatMap(({ judgements: assessments }) => assessments), ...order.judgements];
  const open = [...found.map((assessment) => applyHolds(assessment, plan, held)), ...(afterApply?.assessments ?? [])];
  const settled = open.map((assessment) => applyAcceptances(assessment, accepted));
  const judged = byAddress(oncePerType(plan.errored ? [ERRORED, ...settled] : settled));

  const unchecked = original ? uncheckedProviders(original, context.playbook.pack.source) : [];
  const uncompared = changes.flatMap(({ label, uncompared: requests }) => (label && requests > 0 ? [label] : []));
  return {
    formatVersion: 1,
    verdict: verdictOf(judged),
    basis: evidence.trials ? "requests" : "plan",
    basisReason: evidence.basisReason,
    asPlanned: asPlanned || undefined,
    afterApply: afterApply?.summary,
    changes: judged,
    writes: listWrites(plan, evidence, toUpdate),
    applyFirst: order.applyFirst,
    pending: pendingIn(plan),
    warnings: warningsOf(plan, context, unchecked, uncompared),
    unchecked,
  };
}

/** The verdict on a finished apply alone, with no plan. */
export function verifyApplied({ assessments, summary }: AfterApply, accepted: readonly Acceptance[]): Verification {
  const judged = byAddress(assessments.map((assessment) => applyAcceptances(assessment, accepted)));
  return {
    formatVersion: 1,
    verdict: verdictOf(judged),
    basis: "replies",
    basisReason: "the API's replies before and after the apply",
    afterApply: summary,
    changes: judged,
    writes: [],
    applyFirst: [],
    pending: "nothing",
    warnings: [],
    unchecked: [],
  };
}

function verdictOf([worst]: Verification["changes"]): Verification["verdict"] {
  return worst === undefined || worst.level === "harmless" ? "clean" : worst.level;
}

/** The findings of one change have its label. */
type Labelled = Findings & { readonly label?: string };

/** Gives each change of a plan all that is known of it. */
export function updatesOf(plan: Plan, context: VerifyContext): (change: Change) => Update {
  const { original, playbook, evidence, refusedAdvice } = context;
  const originals = original ? managedInstances(original, playbook.pack.source) : [];
  const originalOf = new Map(
    matchOriginals(originals, plan, playbook).map(({ change, instance }) => [change?.label, instance]),
  );
  const secrets = hiddenTexts(original?.instances ?? [], playbook);
  const joinedOf = joinedFinder(originals, playbook);
  const wasApplied = context.isWritten === true && pendingIn(plan) !== "moves";
  const coveringOf = coveringFinder(originals, playbook);
  return (change) => {
    const facts = new TypeFacts(playbook, evidence.schemaOf(change.address.type), change);
    return {
      facts,
      wording: new Wording(facts, secrets, refusedAdvice),
      plan,
      original: originalOf.get(change.label),
      covering: coveringOf(change),
      wasApplied,
      joined: joinedOf(change),
    };
  };
}

function judgeHiddenChanges({ trials }: Evidence, toUpdate: (change: Change) => Update): Labelled[] {
  return [...(trials ?? [])]
    .map(([change, trial]) => ({ label: change.label, ...judgeHidden(toUpdate(change), trial) }))
    .sort((a, b) => a.label.localeCompare(b.label, "en"));
}

/** An upgrade is to change nothing, so everything that the plan does is judged. */
function judgeUpgrade(plan: Plan, context: VerifyContext, toUpdate: (change: Change) => Update): Labelled[] {
  const { original, playbook, decided, evidence } = context;
  const originals = original ? managedInstances(original, playbook.pack.source) : [];
  const matches = matchOriginals(originals, plan, playbook);
  const { judgements: inlined, explained } = judgeInlined(plan, originals, matches, context);
  const changes = plan.changes
    .filter((change) => change.action === "update" || evidence.trials?.has(change))
    .map((change) => {
      const known = { explained, hasOriginal: original !== undefined, trial: evidence.trials?.get(change) };
      return { label: change.label, ...judgeChange(toUpdate(change), known) };
    });
  const wasCompared = (change: Change): boolean => {
    const writes = evidence.trials?.get(change)?.writes ?? [];
    return writes.length > 0 && writes.every(({ live, body }) => live.kind === "found" && body !== undefined);
  };

  const actions = judgeActions(plan, { matches, originals, playbook, wasCompared }, toUpdate);
  const joined = judgeJoined(plan, (change) => toUpdate(change).joined);
  // A plan that stopped early leaves out whatever it did not reach.
  const losses = plan.errored ? [] : [...judgeOriginals(originals, matches, playbook, decided), ...inlined, ...joined];
  const outputs = judgeOutputs(plan, hiddenTexts(original?.instances ?? [], playbook));
  return [{ judgements: [...actions, ...losses], uncompared: 0 }, ...changes, { judgements: outputs, uncompared: 0 }];
}

function warningsOf(
  plan: Plan,
  context: VerifyContext,
  unchecked: Verification["unchecked"],
  uncompared: readonly string[],
): string[] {
  const { original, evidence, playbook, asPlanned } = context;
  const warnings = [];
  if (!original && !asPlanned)
    warnings.push("Without --state, lost objects, secrets, policies and routes cannot be seen.");
  if (unchecked.length > 0)
    warnings.push(
      `Not checked for lost objects and secrets: ${describeUnchecked(unchecked)}. Their planned changes were judged.`,
    );
  const orderNote = evidence.trials ? undefined : uncheckedOrder(plan, playbook);
  if (orderNote) warnings.push(orderNote);
  if (uncompared.length > 0)
    warnings.push(
      `The dry run cannot read the uploads of ${listed(atMost(uncompared, 5))}, so their requests were not checked.`,
    );
  return warnings;
}

/** The worst first. */
function byAddress(assessments: readonly Assessment[]): Verification["changes"] {
  const sorted = assessments.toSorted((a, b) => LEVELS.indexOf(a.level) - LEVELS.indexOf(b.level));
  return [...groupBy(sorted, ({ address }) => address)].map(([address, group]) => {
    const { level } = group[0];
    const reasons = new Set(group.filter((assessment) => assessment.level === level).map(({ reason }) => reason));
    return { address, level, reason: [...reasons].join(" "), details: group.map(toDetail) };
  });
}

function toDetail(assessment: Assessment): Detail {
  const { level, change, reason, values, remedy, spoils, isDrift, isLasting, isAfterApply, ignore } = assessment;
  return {
    level,
    change,
    reason,
    values,
    remedy,
    spoils,
    isDrift,
    isLasting,
    isAfterApply,
    ignore,
    hcl: remedy && hclLine(remedy),
  };
}

function pendingIn({ changes, outputs = [] }: Plan): Verification["pending"] {
  if (changes.some(({ previous, isImport }) => previous !== undefined || isImport)) return "moves";
  return outputs.length > 0 || changes.some(({ action, marks }) => action !== "no-op" || marks) ? "changes" : "nothing";
}
