// `verify` blocks every changed value unless it can show that the live object stays the same. This file lists the ways
// in which two known values can differ harmlessly. For example:
//
//   a DNS record's ttl     1 -> null                     the API's default
//   a DNS record's name    "www.example.com" -> "www"    the same value, spelled another way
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
  // `empty` means that both values are the same as leaving the attribute out, which a default is too.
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
  // This finds 1 against "1". `textOf` returns "" for anything but a string or a number, which must not count as equal.
  if (textOf(before) !== "" && textOf(before) === textOf(after)) return "the same number, stored another way";
  return isOtherSpelling(difference, context) ? "the same value, spelled another way" : undefined;
}

/** A read-only value may change freely, with two exceptions: the ID, and a secret that cannot be read again. */
function isHarmlessReadOnly(path: Path, facts: TypeFacts): boolean {
  if (!facts.isReadOnly(path)) return false;
  // The ID decides which object an update goes to.
  if (formatPath(path) === "id") return false;
  // A secret that the API returned only once is gone when the state drops it. The playbook's `rereadable` lists the
  // secrets for which that does not matter.
  return !facts.isSecret(path) || facts.typePlaybook.rereadable?.[patternOf(path)] !== undefined;
}

/**
 * Returns the reason of a matching rule under `harmless` in the type's playbook. One such rule allows a Worker's
 * `keep_bindings` to go from null to `["secret_text"]`.
 */
function reasonInPlaybook({ path, before, after }: Difference, facts: TypeFacts): string | undefined {
  // A rule without `from` or `to` matches any value on that side, and null matches any empty value.
  const matches = (expected: Json | undefined, value: Json): boolean =>
    expected === undefined || isDeepStrictEqual(expected, value) || (expected === null && isEmpty(value));
  const rule = facts.typePlaybook.harmless?.find(
    ({ attribute, from, to }) => attribute === patternOf(path) && matches(from, before) && matches(to, after),
  );
  return rule?.reason;
}

/**
 * Returns whether two strings mean the same, as "24h" and "24h0m0s" do. The type's playbook names the function that
 * decides this under `sameAs`, such as `duration` or `dns-record`.
 */
function isOtherSpelling({ path, before, after }: Difference, { facts, plan }: ChangeContext): boolean {
  const { typePlaybook, playbook, change } = facts;
  const meansSame = typePlaybook.sameAs === undefined ? undefined : playbook.pack.logic.sameAs[typePlaybook.sameAs];
  if (!meansSame || typeof before !== "string" || typeof after !== "string") return false;
  // To compare `www` with `www.example.com`, the function needs the name of the record's zone.
  const findNamedObject = (id: string): JsonObject | undefined =>
    plan.changes.find((candidate) => candidate.before.id === id && candidate.before.name)?.before;
  const attributes = { ...change.before, ...change.after };
  return meansSame({ attribute: patternOf(path), before, after }, attributes, findNamedObject);
}
