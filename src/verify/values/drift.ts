// Drift is a change that someone made outside Terraform, such as in the dashboard. For example, the configuration and
// the original state, from before the upgrade, both have `ttl = 300`, and the live record has 60. The upgrade has not
// caused that difference, so `verify` asks the user whether the live value or the configuration is right.
import { findValues, isWithinPatterns, type Json, leafValues, type Path, patternOf, textOf } from "../../base/json.js";
import { newPatternOf } from "../../playbook/new-patterns.js";
import { jsonChildren } from "../../provider/shape.js";
import type { Instance } from "../../state/state.js";
import type { Difference } from "../../type-facts/diff-values.js";
import { elementName } from "../../type-facts/pair-elements.js";
import { TypeFacts } from "../../type-facts/type-facts.js";
import type { ChangeContext } from "../change-context.js";

/** Returns whether the original state and the configuration agree on a value, and the live object has another. */
export function isDrift(difference: Difference, { facts, original, coveringInstances }: ChangeContext): boolean {
  const { path, before: liveValue, after: plannedValue } = difference;
  // For a Gateway rule's `precedence = 200`, the old provider stored 200 and sent a number such as 200526. So the live
  // value of such a scaled attribute differs although nobody changed it. Nor does a refresh show the live value of a
  // write-only attribute.
  const isScaled = facts.typePlaybook.scaled?.attribute === patternOf(path);
  if (isScaled || facts.isWriteOnly(path)) return false;

  const originalValues = original
    ? originalValuesAt(original, path, facts)
    : coveringInstances.flatMap((instance) => settingValuesIn(instance, facts));
  // `members` means that a list loses or gains elements.
  if (difference.kind === "members") return isListDrift(difference, originalValues);
  // Only a planned string, number or boolean is looked for in the original state. The test also excludes null.
  if (difference.kind !== "value" || typeof plannedValue === "object") return false;

  // The old provider stored "", 0 and false for what was not set, so finding one in the original state proves nothing.
  // The exception is false against a live value, as when someone has switched a setting on.
  if (plannedValue === "" || plannedValue === 0) return false;
  if (plannedValue === false && liveValue === null) return false;

  // The path may be inside a list whose indexes have changed, so the values are counted over all of its elements. It is
  // drift if the original state had the planned value more often than the live object has it.
  const liveValues = findValues(facts.change.before, patternOf(path)).map(({ value }) => value);
  return countOf(plannedValue, originalValues) > countOf(plannedValue, liveValues);
}

/** Counts how often a value appears. The number 1 and the string "1" are the same value. */
function countOf(wanted: Json, values: readonly Json[]): number {
  return values.filter((value) => value === wanted || (textOf(value) !== "" && textOf(value) === textOf(wanted)))
    .length;
}

/**
 * Returns the values that the original instance has for a path of the new provider's schema, following any renames. The
 * paths are compared as patterns, which have no list indexes.
 */
function originalValuesAt({ type, attributes }: Instance, path: Path, { playbook, change }: TypeFacts): Json[] {
  const typePlaybook = playbook.forType(type, change.address.type);
  const newPattern = patternOf(path);
  const values: Json[] = [];
  const visit = (value: Json, oldPath: Path): void => {
    if (oldPath.length > 0 && newPatternOf(typePlaybook, patternOf(oldPath)) === newPattern) values.push(value);
    else for (const [step, item] of jsonChildren(value)) visit(item, [...oldPath, step]);
  };
  visit(attributes, []);
  return values;
}

/**
 * Returns the old value of a setting that is now a resource of its own. Under v4, one instance covered all of a zone's
 * settings. The `cloudflare_zone_setting` with the ID `ssl` was that instance's `settings[0].ssl`.
 */
function settingValuesIn({ type, attributes }: Instance, { change, playbook }: TypeFacts): Json[] {
  const readOnly = playbook.pack.releases?.oldSchemaOf(type)?.readOnly ?? [];
  const settings = findValues(attributes, `*.${textOf(change.before.id)}`);
  // A read-only attribute, such as `initial_settings`, has the same names, but not the values that the user set.
  return settings.filter(({ path }) => !isWithinPatterns(patternOf(path), readOnly)).map(({ value }) => value);
}

/** Returns whether the original list has every element that the plan adds, and none of those that the plan removes. */
function isListDrift({ removed, added }: Difference & { kind: "members" }, originalValues: readonly Json[]): boolean {
  const originalLeaves = new Set(leafValues([...originalValues]).map(({ value }) => value));
  const nameOf = (element: Json): string => elementName(element) ?? textOf(element);
  const isInOriginal = (element: Json): boolean => originalLeaves.has(nameOf(element));
  const isComparable = originalLeaves.size > 0 && [...removed, ...added].every((element) => nameOf(element) !== "");
  return isComparable && added.every(isInOriginal) && !removed.some(isInOriginal);
}
