import { formatPath, isEmpty } from "../../base/json.js";
import { listed } from "../../base/text/words.js";
import type { Difference } from "../../type-facts/diff-values.js";
import { TypeFacts } from "../../type-facts/type-facts.js";
import type { Trial } from "../dry-run/bench.js";
import { judgeLasting } from "../dry-run/judge-lasting.js";
import { judgeOutcome } from "../dry-run/judge-outcome.js";
import { judgeWrites } from "../dry-run/judge-writes.js";
import type { Update } from "../update.js";
import { type Assessment, LATER_UPDATE } from "../verification.js";
import type { Explained } from "./judge-inlined.js";
import { judgeUpdate } from "./judge-update.js";

export interface ChangeGrounds {
  readonly explained: Explained;
  readonly hasOriginal: boolean;
  readonly trial: Trial | undefined;
}

export interface Findings {
  readonly judgements: Assessment[];
  /** How many of its requests tfmend cannot read. */
  readonly uncompared: number;
}

/** What an update does by the plan and, where it was dry-run, by its requests. */
export function judgeChange(update: Update, context: ChangeGrounds): Findings {
  const { facts, wording } = update;
  const { trial, explained } = context;
  if (facts.change.action === "no-op") return judgeLaterWrite(update, trial);
  const isUpdate = facts.change.action === "update";
  const planned = isUpdate ? judgeUpdate(update) : [];
  const explanationOf = ({ path }: Difference): string | undefined =>
    explained.get(`${facts.change.label} ${String(path[0])}`);
  // A list passes by the same table of selectors that `fix` wrote it with, so the live object must bear that out.
  const shown = planned
    .filter(({ difference }) => explanationOf(difference) !== "passed")
    .map(({ difference, judgement: assessment }) => ({ difference, isObjectedTo: assessment.level !== "harmless" }));
  const writes = trial && judgeWrites(trial.writes, update, shown);

  const byPlan = planned
    .filter(({ difference }) => explanationOf(difference) === undefined)
    .map(({ difference, judgement: assessment }): Assessment => {
      if (assessment.level === "harmless") return assessment;
      if (isOpenToProof(difference, facts) && writes?.keeps(difference.path))
        return wording.harmless(difference.path, "the request carries the live value");
      return mayBeInlined(difference, facts, context) ? inlinedUnseen(assessment) : assessment;
    });
  // tfmend.yaml accepts whatever a create does under one name.
  const byRequest = (writes?.judgements ?? []).map((one) => (isUpdate ? one : { ...one, change: "create" }));
  const byOutcome = trial ? judgeOutcome(trial, facts) : [];
  const found = [...byPlan, ...byRequest, ...byOutcome];
  const isBlocked = found.some(({ level }) => level === "blocked");
  const lasting = trial && !isBlocked ? judgeLasting(trial, update) : [];
  return { judgements: [...found, ...lasting], uncompared: writes?.uncompared ?? 0 };
}

/** This plan leaves the object alone. It was dry-run for what a later update would lose, which only a secret must not wait for. */
function judgeLaterWrite(update: Update, trial: Trial | undefined): Findings {
  const { judgements: assessments } = judgeWrites(trial?.writes ?? [], update, []);
  const lost = new Set(
    assessments.flatMap(({ level, change, isLasting }) => (level === "blocked" && !isLasting ? [change] : [])),
  );
  const reason = `Any later update of it would change the live ${listed([...lost])}, whatever its plan shows.`;
  const warning: Assessment = { address: update.facts.change.label, level: "harmless", change: LATER_UPDATE, reason };
  return {
    judgements: [...assessments.filter(({ isLasting }) => isLasting), ...(lost.size > 0 ? [warning] : [])],
    uncompared: 0,
  };
}

/** A value that comes from a reference was only guessed in the dry run, and a secret cannot be read back. */
function isOpenToProof({ kind, path }: Difference, facts: TypeFacts): boolean {
  if (facts.isHidden(path) || facts.isReadOnly(path)) return false;
  return kind !== "unknown" || facts.isOptionalComputed(path);
}

/** The old release kept these items in resources of their own, so only the original state knows whether they are new. */
function mayBeInlined(
  { kind, path, before }: Difference,
  { playbook, change }: TypeFacts,
  { hasOriginal }: ChangeGrounds,
): boolean {
  if (hasOriginal || kind !== "members" || !isEmpty(before)) return false;
  return Object.values(playbook.pack.logic.inline).some(
    ({ parentTypes, attributes }) => parentTypes.includes(change.address.type) && attributes.includes(formatPath(path)),
  );
}

function inlinedUnseen(assessment: Assessment): Assessment {
  const reason = `${assessment.change} gains items that the state does not list. With --state, tfmend can tell whether they are the live ones.`;
  return { ...assessment, level: "review", reason, remedy: undefined };
}
