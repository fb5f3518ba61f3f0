// Drift is a change that someone made outside Terraform, such as in the dashboard. The upgrade has not caused it, so
// whether the live value or the configuration is right is for the user to say.
import { findValues, isWithin, type Json, leaves, type Path, patternOf, textOf } from "../../base/json.js";
import { newPatternOf } from "../../playbook/previous-sets.js";
import { children } from "../../provider/shape.js";
import type { Instance } from "../../state/state.js";
import type { Difference } from "../../type-facts/diff-values.js";
import { nameOf } from "../../type-facts/pair-elements.js";
import { TypeFacts } from "../../type-facts/type-facts.js";
import type { Update } from "../update.js";

/** Whether the original state agrees with the configuration at this place, and the live object with neither. */
export function isDrift(difference: Difference, { facts, original, covering }: Update): boolean {
  const { path } = difference;
  // The old release sent such a number in another form than it stored.
  if (facts.entry.scaled?.attribute === patternOf(path) || facts.isWriteOnly(path)) return false;
  const stored = original ? storedAt(original, path, facts) : covering.flatMap((one) => settingIn(one, facts));
  if (difference.kind === "members") return hasOtherMembers(difference, stored);
  if (difference.kind !== "value" || typeof difference.after === "object") return false;

  const timesIn = (values: readonly Json[], value: Json): number =>
    values.filter((one) => one === value || (textOf(one) !== "" && textOf(one) === textOf(value))).length;
  const live = findValues(facts.change.before, patternOf(path)).map(({ value }) => value);
  const hasLost = timesIn(stored, difference.after) > timesIn(live, difference.after);
  // The old release stored "" and 0 for what was not set.
  return (
    hasLost &&
    difference.after !== "" &&
    difference.after !== 0 &&
    (difference.before !== null || difference.after !== false)
  );
}

/** What the original entry holds at the places that are now this path. */
function storedAt({ type, attributes }: Instance, path: Path, { playbook, change }: TypeFacts): Json[] {
  const typePlaybook = playbook.forType(type, change.address.type);
  const wanted = patternOf(path);
  const found: Json[] = [];
  const visit = (value: Json, at: Path): void => {
    if (at.length > 0 && newPatternOf(typePlaybook, patternOf(at)) === wanted) found.push(value);
    else for (const [step, item] of children(value)) visit(item, [...at, step]);
  };
  visit(attributes, []);
  return found;
}

/** One resource held all of a zone's settings, each under the ID that it has now as an object of its own. */
function settingIn({ type, attributes }: Instance, { change, playbook }: TypeFacts): Json[] {
  const readOnly = playbook.pack.releases?.previousSchema(type)?.readOnly ?? [];
  const places = findValues(attributes, `*.${textOf(change.before.id)}`);
  return places.filter(({ path }) => !isWithin(patternOf(path), readOnly)).map(({ value }) => value);
}

/** The original list has each member that only the configuration has, and none of those that are only live. */
function hasOtherMembers({ leaving, joining }: Difference & { kind: "members" }, stored: readonly Json[]): boolean {
  const known = new Set(leaves([...stored]).map(({ value }) => value));
  const isKnown = (member: Json): boolean => known.has(nameOf(member) ?? textOf(member));
  const isNamed = (member: Json): boolean => (nameOf(member) ?? textOf(member)) !== "";
  const isComparable = known.size > 0 && [...leaving, ...joining].every(isNamed);
  return isComparable && joining.every(isKnown) && !leaving.some(isKnown);
}
