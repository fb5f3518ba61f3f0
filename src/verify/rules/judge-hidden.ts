import { isWithin } from "../../base/json.js";
import type { Change } from "../../terraform-plan/plan.js";
import { diffValues } from "../../type-facts/diff-values.js";
import type { Trial } from "../dry-run/bench.js";
import { judgeOutcome } from "../dry-run/judge-outcome.js";
import { judgeSent } from "../dry-run/judge-sent.js";
import { judgeWrites } from "../dry-run/judge-writes.js";
import type { Update } from "../update.js";
import type { Findings } from "./judge-change.js";
import { diffRules } from "./judge-update.js";

/** What the requests of a change would do that its plan does not show, or not do that it shows. The plan is taken as meant. */
export function judgeHidden(update: Update, trial: Trial): Findings {
  const { facts } = update;
  const { action, after, unknown } = facts.change;
  const differences = diffValues(priorOf(facts.change), after, diffRules(update, unknown));
  const shown = differences.filter(({ kind }) => kind !== "unknown" && kind !== "empty");
  const unsent = judgeSent(trial.writes, update, differences);
  // A new object's reply can only be guessed, so what the provider makes of it says nothing.
  if (trial.writes.every(({ live }) => live.kind === "absent") && action !== "update")
    return { judgements: unsent, uncompared: 0 };

  const meant = shown.map((difference) => ({ difference, isObjectedTo: true }));
  const { judgements: assessments, uncompared } = judgeWrites(trial.writes, update, meant);
  // A create shows no old values, so whatever it sets is meant.
  const isOverwritten = (change: string): boolean =>
    action !== "update" && shown.some(({ path }) => isWithin(change, [update.wording.changeAt(path)]));
  const hidden = assessments.filter(({ change }) => !isOverwritten(change));
  return { judgements: [...hidden, ...unsent, ...judgeOutcome(trial, facts)], uncompared };
}

function priorOf({ action, before }: Change): Change["before"] {
  return action === "update" ? before : {};
}
