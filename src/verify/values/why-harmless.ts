import { isDeepStrictEqual } from "node:util";
import {
  formatPath,
  holdsValue,
  isEmpty,
  type Json,
  type JsonObject,
  type Path,
  patternOf,
  textOf,
} from "../../base/json.js";
import type { Plan } from "../../terraform-plan/plan.js";
import type { Difference } from "../../type-facts/diff-values.js";
import { TypeFacts } from "../../type-facts/type-facts.js";

/** Why a difference between two known values changes nothing. Undefined where that cannot be shown. */
export function whyHarmless(difference: Difference, facts: TypeFacts, plan: Plan): string | undefined {
  const { kind, path, before, after, holder } = difference;
  if (kind === "empty")
    return holdsValue(before) || holdsValue(after) ? "the API's default" : 'an empty value that means "not set" here';
  if (isBookkeeping(path, facts)) return "only the API sets it";
  if (kind === "reordered")
    return facts.isUnordered(path) ? "the same members in another order, which means nothing here" : undefined;
  if (after === null && facts.isAssigned(before, path, holder)) return "the API works it out again";

  const listedReason = reasonInPlaybook(difference, facts);
  if (listedReason !== undefined || kind !== "value") return listedReason;
  if (textOf(before) !== "" && textOf(before) === textOf(after)) return "the same number, stored another way";
  return isRespelled(difference, facts, plan) ? "the same value, spelled another way" : undefined;
}

/** The ID decides which object an update goes to, and a secret that only the API gave is gone once the state drops it. */
function isBookkeeping(path: Path, facts: TypeFacts): boolean {
  if (!facts.isReadOnly(path) || formatPath(path) === "id") return false;
  return !facts.isHidden(path) || facts.entry.rereadable?.[patternOf(path)] !== undefined;
}

function reasonInPlaybook({ path, before, after }: Difference, { entry: typePlaybook }: TypeFacts): string | undefined {
  const fits = (expected: Json | undefined, value: Json): boolean =>
    expected === undefined || isDeepStrictEqual(expected, value) || (expected === null && isEmpty(value));
  return typePlaybook.harmless?.find(
    ({ attribute, from, to }) => attribute === patternOf(path) && fits(from, before) && fits(to, after),
  )?.reason;
}

function isRespelled(
  { path, before, after }: Difference,
  { entry: typePlaybook, playbook, change }: TypeFacts,
  plan: Plan,
): boolean {
  const spelling = typePlaybook.sameAs === undefined ? undefined : playbook.pack.logic.sameAs[typePlaybook.sameAs];
  if (!spelling || typeof before !== "string" || typeof after !== "string") return false;
  const findById = (id: string): JsonObject | undefined =>
    plan.changes.find((other) => other.before.id === id && other.before.name)?.before;
  return spelling({ attribute: patternOf(path), before, after }, { ...change.before, ...change.after }, findById);
}
