// Judges one change by combining two kinds of evidence: the differences that the Terraform plan shows
// (judge-update.ts), and the requests that the provider sent when it applied the change against a local server
// (./dry-run).
//
// The dry run can add an assessment, as for a PUT that drops a field which the plan does not show. It can also clear
// one: if the plan shows a live value as "known after apply" and the request carries that value, the difference is
// harmless.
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
  /**
   * The lists whose items used to be resources, such as an Access application's `policies`, and that `judgeInlined` has
   * already blocked or passed.
   */
  readonly checkedLists: CheckedLists;
  /** The state from before the upgrade was given. */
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
  const assessedDifferences = isUpdate ? judgeUpdate(context) : [];
  const listCheckOf = ({ difference }: AssessedDifference): "blocked" | "passed" | undefined =>
    checkedLists.get(listKey(facts.change, String(difference.path[0])));

  // `judgeWrites` does not report again what is in `shownByPlan`. A list that `judgeInlined` has passed is left out, so
  // that it is still compared with the live object. The reason is that `judgeInlined` and `fix` convert the items with
  // the same table, so both could be wrong alike.
  const shownByPlan = assessedDifferences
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
  // `judgeInlined` has the last word on the planned differences of a list that it has checked.
  const fromPlan = assessedDifferences.filter((assessed) => listCheckOf(assessed) === undefined).map(reassess);

  // tfmend.yaml accepts whatever a create does under the one name `create`.
  const fromWrites = (writesResult?.assessments ?? []).map((assessment) =>
    isUpdate ? assessment : { ...assessment, change: "create" },
  );
  const failures = dryRun ? judgeProviderFailure(dryRun, facts) : [];

  const assessments = [...fromPlan, ...fromWrites, ...failures];
  const isBlocked = assessments.some(({ level }) => level === "blocked");
  // Whether later plans would show the update again matters only if the update may be applied.
  if (dryRun && !isBlocked) assessments.push(...judgeRecurring(dryRun, context));
  return { assessments, unreadableRequests: writesResult?.unreadableRequests ?? 0 };
}

/**
 * Judges an object that this plan leaves alone, and that was dry-run to see what a later update would lose. The loss of
 * a secret that was set outside Terraform gets its own assessment. All other losses become one harmless note.
 */
function judgeLaterUpdate(context: ChangeContext, dryRun: ChangeDryRun | undefined): ChangeResult {
  const { assessments: fromWrites } = judgeWrites(dryRun?.writes ?? [], context, []);
  // `isLasting` marks a problem that outlasts this apply. In `judgeWrites`, only the loss of such a secret has it.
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
  // `members` means that a list loses or gains elements.
  if (kind !== "members" || !isEmpty(before)) return false;
  // Each item of `logic.inline` describes one such old resource, with the types and the lists that now hold it.
  return Object.values(playbook.pack.logic.inline).some(
    ({ parentTypes, attributes }) => parentTypes.includes(change.address.type) && attributes.includes(formatPath(path)),
  );
}

function askForOriginalState(assessment: Assessment): Assessment {
  const reason = `${assessment.change} gains items that the state does not list. With --state, tfmend can tell whether they are the live ones.`;
  return { ...assessment, level: "review", reason, remedy: undefined };
}
