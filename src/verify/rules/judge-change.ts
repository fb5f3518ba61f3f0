// Judges one change by combining what its plan shows (judge-update.ts) with what its dry run shows (./dry-run).
import { formatPath, hasNonZeroValue, isEmpty } from "../../base/json.js";
import { formatList } from "../../base/text/words.js";
import type { Difference } from "../../type-facts/diff-values.js";
import { TypeFacts } from "../../type-facts/type-facts.js";
import type { ChangeContext } from "../change-context.js";
import type { ChangeDryRun } from "../dry-run/provider-process.js";
import { type Assessment, LATER_UPDATE } from "../verification.js";
import { judgeProviderFailure } from "./dry-run/judge-provider-failure.js";
import { judgeRecurring } from "./dry-run/judge-recurring.js";
import { judgeWrites } from "./dry-run/judge-writes.js";
import { type CheckedLists, listKey } from "./judge-inlined.js";
import { type AssessedDifference, judgeUpdate } from "./judge-update.js";

/** What is known of one change besides its plan. */
export interface ChangeEvidence {
  readonly checkedLists: CheckedLists;
  readonly hasOriginalState: boolean;
  readonly dryRun: ChangeDryRun | undefined;
}

export interface ChangeResult {
  readonly assessments: Assessment[];
  /** How many of the change's requests have a body that tfmend cannot read. */
  readonly unreadableRequests: number;
}

/** Judges an update by its plan, and any change that was dry-run by its requests. */
export function judgeChange(context: ChangeContext, evidence: ChangeEvidence): ChangeResult {
  const { facts, describer } = context;
  const { dryRun, checkedLists, hasOriginalState } = evidence;
  if (facts.change.action === "no-op") return judgeLaterUpdate(context, dryRun);

  const isUpdate = facts.change.action === "update";
  const planned = isUpdate ? judgeUpdate(context) : [];
  const listCheckOf = ({ difference }: AssessedDifference): "blocked" | "passed" | undefined =>
    checkedLists.get(listKey(facts.change, String(difference.path[0])));

  // `judgeInlined` passes a list by the same table of selectors that `fix` wrote it with, so both could be wrong alike.
  // Such a list does not count as shown by the plan, which has `judgeWrites` compare it with the live object.
  const shownByPlan = planned
    .filter((assessed) => listCheckOf(assessed) !== "passed")
    .map(({ difference, assessment }) => ({ difference, isAccountedFor: assessment.level !== "harmless" }));
  const writesResult = dryRun && judgeWrites(dryRun.writes, context, shownByPlan);

  const reassess = ({ difference, assessment }: AssessedDifference): Assessment => {
    if (assessment.level === "harmless") return assessment;
    if (canDryRunProve(difference, facts) && writesResult?.keepsLiveValue(difference.path))
      return describer.assessHarmless(difference.path, "the request carries the live value");
    if (dropsEmptyNestedValue(difference, facts) && writesResult?.staysAbsent(difference.path))
      return describer.assessHarmless(difference.path, "only the state has this empty value");
    if (!hasOriginalState && mayAddInlinedItems(difference, facts)) return askForOriginalState(assessment);
    return assessment;
  };
  const fromPlan = planned.filter((assessed) => listCheckOf(assessed) === undefined).map(reassess);

  // tfmend.yaml accepts whatever a create does under the one name `create`.
  const fromWrites = (writesResult?.assessments ?? []).map((assessment) =>
    isUpdate ? assessment : { ...assessment, change: "create" },
  );
  const failures = dryRun ? judgeProviderFailure(dryRun, facts) : [];

  const assessments = [...fromPlan, ...fromWrites, ...failures];
  const isBlocked = assessments.some(({ level }) => level === "blocked");
  if (dryRun && !isBlocked) assessments.push(...judgeRecurring(dryRun, context));
  return { assessments, unreadableRequests: writesResult?.unreadableRequests ?? 0 };
}

/**
 * Judges an object that this plan leaves alone, and that was dry-run to see what a later update would lose. The loss
 * of a secret is reported in full now. Any other loss becomes one harmless note.
 */
function judgeLaterUpdate(context: ChangeContext, dryRun: ChangeDryRun | undefined): ChangeResult {
  const { assessments: fromWrites } = judgeWrites(dryRun?.writes ?? [], context, []);
  // Of what `judgeWrites` returns, only the assessment of a dropped secret has `isLasting`.
  const assessments = fromWrites.filter(({ isLasting }) => isLasting);
  const otherLosses = fromWrites.filter(({ level, isLasting }) => level === "blocked" && !isLasting);
  if (otherLosses.length > 0) {
    const names = [...new Set(otherLosses.map(({ change }) => change))];
    const reason = `Any later update of it would change the live ${formatList(names)}, whatever its plan shows.`;
    assessments.push({ address: context.facts.change.label, level: "harmless", change: LATER_UPDATE, reason });
  }
  return { assessments, unreadableRequests: 0 };
}

/**
 * Returns whether a dry run can prove that a difference changes nothing. It cannot for a secret, which cannot be read
 * back, or for an unknown value that comes from a reference, which the dry run only guessed.
 */
function canDryRunProve({ kind, path }: Difference, facts: TypeFacts): boolean {
  if (facts.isSecret(path) || facts.isReadOnly(path)) return false;
  return kind !== "unknown" || facts.isOptionalComputed(path);
}

/**
 * Returns whether the plan drops a value such as `rules[0].overrides.ttl = 0`. v4 stored "" or 0 for each argument that
 * a nested block left out, and v5's refresh keeps that if the API's reply has nothing there.
 */
function dropsEmptyNestedValue(difference: Difference, facts: TypeFacts): boolean {
  const { path, before, after } = difference;
  if (path.length < 2 || after !== null || hasNonZeroValue(before)) return false;
  return canDryRunProve(difference, facts) && !facts.isWriteOnly(path);
}

/**
 * Returns whether an empty list gains items that were separate resources under the old provider, such as an Access
 * application's policies. Only the original state can tell whether they are new.
 */
function mayAddInlinedItems({ kind, path, before }: Difference, { playbook, change }: TypeFacts): boolean {
  if (kind !== "members" || !isEmpty(before)) return false;
  return Object.values(playbook.pack.logic.inline).some(
    ({ parentTypes, attributes }) => parentTypes.includes(change.address.type) && attributes.includes(formatPath(path)),
  );
}

function askForOriginalState(assessment: Assessment): Assessment {
  const reason = `${assessment.change} gains items that the state does not list. With --state, tfmend can tell whether they are the live ones.`;
  return { ...assessment, level: "review", reason, remedy: undefined };
}
