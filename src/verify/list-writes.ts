import { groupBy } from "../base/group-by.js";
import { atMost, listed } from "../base/text/words.js";
import type { Change, ChangeAction, Plan } from "../terraform-plan/plan.js";
import { type Difference, diffValues } from "../type-facts/diff-values.js";
import type { Evidence } from "./evidence.js";
import { diffRules } from "./rules/judge-update.js";
import type { Update } from "./update.js";
import type { PlannedWrite } from "./verification.js";

const MOST_NAMED = 4;
const VERBS: Partial<Record<ChangeAction, string>> = { create: "creates", replace: "replaces", delete: "destroys" };

/** The objects to which the apply sends a request, each with what makes Terraform plan that. */
export function listWrites(plan: Plan, { trials }: Evidence, toUpdate: (change: Change) => Update): PlannedWrite[] {
  return plan.changes.flatMap((change): PlannedWrite[] => {
    const verb = VERBS[change.action];
    if (verb) return [{ address: change.label, why: `The plan ${verb} it.` }];
    if (change.action !== "update") return [];
    const update = toUpdate(change);
    const trial = trials?.get(change);
    const { requests } = update.facts;
    const isOnlyRecorded = trial?.applied.kind === "done" ? trial.writes.length === 0 : requests && !requests.update;
    return isOnlyRecorded ? [] : [{ address: change.label, why: whyUpdated(update) }];
  });
}

/** A value that is known only after apply follows from an update, and causes one only where a reference brings it. */
function whyUpdated(update: Update): string {
  const { facts, wording } = update;
  const { before, after, unknown } = facts.change;
  const known = diffValues(before, after, diffRules(update, unknown)).filter(({ kind }) => kind !== "unknown");
  const causes = groupBy(known, causeOf);
  const sentences = [...causes].map(([cause, differences]) => {
    const names = [...new Set(differences.map(({ path }) => wording.changeAt(path)))];
    return `${cause}: ${listed(atMost(names, MOST_NAMED))}.`;
  });
  return sentences.join(" ") || "No known value differs, and the provider plans an update all the same.";
}

function causeOf({ before, after, kind }: Difference): string {
  if (kind === "reordered") return "In another order than the API's";
  if (before === null) return "Not read from the API, and set by the configuration or by a default of the provider's";
  return after === null ? "Live, and not in the configuration" : "Other than it is live";
}
