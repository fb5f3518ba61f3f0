// Drift is a change that someone made outside Terraform, such as in the dashboard. The upgrade has not caused it, so
// the user must say whether the live value or the configuration is right.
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
  // The old provider sent a scaled number, such as a Gateway precedence, in another form than it stored.
  const isScaled = facts.typePlaybook.scaled?.attribute === patternOf(path);
  if (isScaled || facts.isWriteOnly(path)) return false;

  const originalValues = original
    ? originalValuesAt(original, path, facts)
    : coveringInstances.flatMap((instance) => settingValuesIn(instance, facts));
  if (difference.kind === "members") return isListDrift(difference, originalValues);
  if (difference.kind !== "value" || typeof plannedValue === "object") return false;

  // The old provider stored "", 0 and false for what was not set, so finding one in the original state proves nothing.
  if (plannedValue === "" || plannedValue === 0) return false;
  if (plannedValue === false && liveValue === null) return false;

  // The path may be inside a list whose indexes have changed, so the values are counted over all of its elements.
  const liveValues = findValues(facts.change.before, patternOf(path)).map(({ value }) => value);
  return countOf(plannedValue, originalValues) > countOf(plannedValue, liveValues);
}

/** Counts how often a value appears. The number 1 and the string "1" are the same value. */
function countOf(wanted: Json, values: readonly Json[]): number {
  return values.filter((value) => value === wanted || (textOf(value) !== "" && textOf(value) === textOf(wanted)))
    .length;
}

/** Returns the values that the original instance has for a path of the target's schema, following any renames. */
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
 * Returns the values that a covering instance has for the change's object. Under v4, one resource had all of a zone's
 * settings, and the name of each is the ID that it now has as an object of its own.
 */
function settingValuesIn({ type, attributes }: Instance, { change, playbook }: TypeFacts): Json[] {
  const readOnly = playbook.pack.releases?.oldSchemaOf(type)?.readOnly ?? [];
  const settings = findValues(attributes, `*.${textOf(change.before.id)}`);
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
