// The ways in which two known values can differ without changing the live object, such as a set in another order.
import { isDeepStrictEqual } from "node:util";
import {
  formatPath,
  hasNonZeroValue,
  isEmpty,
  type Json,
  type JsonObject,
  type Path,
  patternOf,
  textOf,
} from "../../base/json.js";
import type { Difference } from "../../type-facts/diff-values.js";
import { TypeFacts } from "../../type-facts/type-facts.js";
import type { ChangeContext } from "../change-context.js";

export function isHarmless(difference: Difference, context: ChangeContext): boolean {
  return whyHarmless(difference, context) !== undefined;
}

/** Returns why a difference between two known values changes nothing, or undefined if that cannot be shown. */
export function whyHarmless(difference: Difference, context: ChangeContext): string | undefined {
  const { facts } = context;
  const { kind, path, before, after, oldParent } = difference;
  if (kind === "empty")
    return hasNonZeroValue(before) || hasNonZeroValue(after)
      ? "the API's default"
      : 'an empty value that means "not set" here';
  if (isHarmlessReadOnly(path, facts)) return "only the API sets it";
  if (kind === "reordered")
    return facts.isUnordered(path) ? "the same members in another order, which means nothing here" : undefined;
  if (after === null && facts.isAssignedByApi(before, path, oldParent)) return "the API works it out again";

  const playbookReason = reasonInPlaybook(difference, facts);
  if (playbookReason !== undefined) return playbookReason;
  if (kind !== "value") return undefined;
  if (textOf(before) !== "" && textOf(before) === textOf(after)) return "the same number, stored another way";
  return isOtherSpelling(difference, context) ? "the same value, spelled another way" : undefined;
}

/** A read-only value may change freely, with two exceptions: the ID, and a secret that cannot be read again. */
function isHarmlessReadOnly(path: Path, facts: TypeFacts): boolean {
  if (!facts.isReadOnly(path)) return false;
  // The ID decides which object an update goes to.
  if (formatPath(path) === "id") return false;
  // A secret that the API returned only once is gone when the state drops it.
  return !facts.isSecret(path) || facts.typePlaybook.rereadable?.[patternOf(path)] !== undefined;
}

/** Returns the reason of the playbook's `harmless` rule for this difference, if one matches. */
function reasonInPlaybook({ path, before, after }: Difference, facts: TypeFacts): string | undefined {
  // A rule without `from` or `to` matches any value on that side, and null matches any empty value.
  const matches = (expected: Json | undefined, value: Json): boolean =>
    expected === undefined || isDeepStrictEqual(expected, value) || (expected === null && isEmpty(value));
  const rule = facts.typePlaybook.harmless?.find(
    ({ attribute, from, to }) => attribute === patternOf(path) && matches(from, before) && matches(to, after),
  );
  return rule?.reason;
}

/** Asks the logic that the playbook names in `sameAs`, such as `dns-record`, whether two strings mean the same. */
function isOtherSpelling({ path, before, after }: Difference, { facts, plan }: ChangeContext): boolean {
  const { typePlaybook, playbook, change } = facts;
  const meansSame = typePlaybook.sameAs === undefined ? undefined : playbook.pack.logic.sameAs[typePlaybook.sameAs];
  if (!meansSame || typeof before !== "string" || typeof after !== "string") return false;
  const findNamedObject = (id: string): JsonObject | undefined =>
    plan.changes.find((candidate) => candidate.before.id === id && candidate.before.name)?.before;
  const attributes = { ...change.before, ...change.after };
  return meansSame({ attribute: patternOf(path), before, after }, attributes, findNamedObject);
}
