// Compares the API's reply for an object after the apply with the reply that `verify` recorded before it, to find harm
// that no Terraform plan shows. For example, a load balancer that has lost its `rules` is reported. A new `modified_on`
// is not, and neither is a new `"comment": ""` or a change that the plan showed.
import {
  hasNonZeroValue,
  isEmpty,
  isObject,
  isWithinPatterns,
  type Json,
  leafValues,
  type Path,
  patternOf,
  valueAt,
} from "../../base/json.js";
import type { TypePlaybook } from "../../playbook-schema/playbook-schema.js";
import { type Difference, diffValues } from "../../type-facts/diff-values.js";
import { isBookkeepingName, type TypeFacts } from "../../type-facts/type-facts.js";
import type { RecordedObject } from "../apply-record.js";
import type { ChangeContext } from "../change-context.js";
import { asAttributes } from "../dry-run/as-attributes.js";
import { diffRules } from "../values/diff-rules.js";
import { isHarmless } from "../values/why-harmless.js";

/**
 * A playbook lists under `assigned` the attributes that the API fills in by itself. This is an item of that list which
 * also says from what: `{ attribute: rules.ref, repeats: [id] }`.
 */
type Derivation = Exclude<NonNullable<TypePlaybook["assigned"]>[number], string>;

/**
 * Returns how an object differs from its recorded reply. It leaves out the changes that the plan or a dry run of the
 * apply showed, and the values that change with every write, such as time stamps.
 */
export function unexpectedDifferences(object: RecordedObject, newReply: Json, context: ChangeContext): Difference[] {
  const { facts } = context;
  const before = asAttributes(object, object.reply, facts);
  const after = asAttributes(object, newReply, facts);
  const matters = (difference: Difference): boolean => {
    if (isApiManagedField(difference, facts)) return switchesSomethingOff(difference);
    if (stillRepeatsSibling(difference, after, facts)) return false;
    return !isHarmless(difference, context) && !onlySpellsOutEmpty(difference, facts);
  };
  // The list of unknown paths is empty, because a reply has no values that are known only after apply.
  const rules = diffRules(context, []);
  const differences = diffValues(before, after, {
    ...rules,
    isSameElementDespite: (difference) => !matters(difference),
  });
  const significant = [...differences.filter(matters), ...lostReplyOnlyFields(object.reply, newReply, [], facts)];
  return significant.filter((difference) => !wasExpected(difference, object, after, facts));
}

/**
 * Returns whether the field is outside the schema and the API works it out again at each write, like a tunnel's
 * `warp-routing`. Such a field may take another value, but whatever was switched on in it must stay on.
 */
function isApiManagedField({ path, before, oldParent }: Difference, facts: TypeFacts): boolean {
  return facts.isOutsideSchema(path) && facts.isAssignedByApi(before, path, oldParent);
}

function switchesSomethingOff({ before, after }: Difference): boolean {
  return leafValues(before).some(({ path, value }) => value === true && valueAt(after, path) !== true);
}

/**
 * Returns whether the value only copies a sibling, both before and after. A rule without a `ref` of its own has its ID
 * as its `ref`, and gets a new ID whenever its ruleset is written.
 */
function stillRepeatsSibling(
  { path, before, after, oldParent }: Difference,
  newObject: Json,
  facts: TypeFacts,
): boolean {
  const mayRepeat = derivationsOf(patternOf(path), facts).some(({ repeats }) => repeats !== undefined);
  if (!mayRepeat) return false;
  const newParent = valueAt(newObject, path.slice(0, -1));
  return facts.isAssignedByApi(before, path, oldParent) && facts.isAssignedByApi(after, path, newParent);
}

/** After a write, the API often returns `false` or `""` for a field that it left out before. */
function onlySpellsOutEmpty({ kind, path, before, after }: Difference, facts: TypeFacts): boolean {
  if (kind !== "value") return false;
  // Between two empty values, such as null and `[]`, only a field that the provider does not know is let through.
  if (isEmpty(before) && isEmpty(after)) return facts.isOutsideSchema(path);
  // If the default is something else, such as true, a new false is a real change.
  return before === null && !hasNonZeroValue(after) && !hasNonZeroValue(facts.defaultAt(path));
}

/** Returns whether a change that the plan or the dry run showed explains this difference. */
function wasExpected({ path }: Difference, object: RecordedObject, newObject: Json, facts: TypeFacts): boolean {
  // A pattern is a path without list indexes, such as `rules.action`.
  const expectedPatterns = object.foretold;
  const pattern = patternOf(path);
  // An edit of `rules` does not explain the loss of a field in it that the provider does not know, such as
  // `rules.new_field`, unless the object that contained the field is gone.
  const parentRemains = !isEmpty(valueAt(newObject, path.slice(0, -1)));
  if (facts.isOutsideSchema(path) && parentRemains) return expectedPatterns.includes(pattern);

  const overlapsExpected = (candidate: string): boolean =>
    expectedPatterns.some(
      (expected) => isWithinPatterns(candidate, [expected]) || isWithinPatterns(expected, [candidate]),
    );
  if (overlapsExpected(pattern)) return true;
  // A derived value may change together with its source, but it may not disappear.
  return !isEmpty(valueAt(newObject, path)) && sourcesOf(pattern, facts).some(overlapsExpected);
}

/** Returns the attributes from which the API works this one out. An SRV record's `content` follows from its `data`. */
function sourcesOf(pattern: string, facts: TypeFacts): string[] {
  return derivationsOf(pattern, facts).flatMap(({ repeats, when }) => repeats ?? when?.attribute ?? []);
}

function derivationsOf(pattern: string, facts: TypeFacts): Derivation[] {
  const derivations = (facts.typePlaybook.assigned ?? []).filter((rule) => typeof rule !== "string");
  return derivations.filter(({ attribute }) => attribute === pattern);
}

/**
 * Returns the fields that no request can write and that are gone. Such a field may change, but should not go away. This
 * looks at the raw replies, because `asAttributes` removes these fields.
 */
function lostReplyOnlyFields(before: Json, after: Json, parentPath: Path, facts: TypeFacts): Difference[] {
  if (!isObject(before) || !isObject(after)) return [];
  return Object.entries(before).flatMap(([name, oldValue]): Difference[] => {
    const path = [...parentPath, name];
    const newValue = after[name];
    if (newValue !== undefined)
      return facts.isReadOnly(path) ? [] : lostReplyOnlyFields(oldValue, newValue, path, facts);
    const isLost = hasNonZeroValue(oldValue) && facts.isOutsideSchema(path) && facts.isReplyOnly(path);
    if (!isLost || isBookkeepingName(name)) return [];
    return [{ kind: "value", path, before: oldValue, after: null, oldParent: before }];
  });
}
