// A provider can report success for a change that it never sent. For `verify --as-planned`, this rule blocks each
// change that the Terraform plan shows and that none of the provider's requests would make. For example, the plan
// changes `ttl` from 1 to 300, and in the dry run of the apply, the PUT still has `"ttl": 1`.
import { groupBy } from "../../../base/group-by.js";
import {
  findValues,
  isWithinPatterns,
  type Json,
  leafValues,
  type Path,
  patternOf,
  valueAt,
} from "../../../base/json.js";
import type { Difference } from "../../../type-facts/diff-values.js";
import type { TypeFacts } from "../../../type-facts/type-facts.js";
import { fingerprintOf } from "../../acceptance.js";
import type { ChangeContext } from "../../change-context.js";
import { asAttributes, beforeAndAfterWrite, type WriteEffect } from "../../dry-run/as-attributes.js";
import type { RecordedWrite } from "../../dry-run/recorder.js";
import { isHarmless } from "../../values/why-harmless.js";
import type { Assessment } from "../../verification.js";

/** One string, number or boolean inside an object. */
interface Leaf {
  readonly path: Path;
  readonly value: string | number | boolean;
}

/** Returns one assessment for each attribute whose planned difference the `writes` of the dry run would not make. */
export function judgeUnsentChanges(
  writes: readonly RecordedWrite[],
  context: ChangeContext,
  plannedDifferences: readonly Difference[],
): Assessment[] {
  const { facts, describer } = context;
  const effects = writes.map((write) => effectOf(write, facts)).filter((effect) => effect !== undefined);
  // If the effect of any request is not known, that request may be the one that makes the change.
  if (effects.length === 0 || effects.length < writes.length) return [];

  // Of an upload of files, such as a Worker's script, tfmend reads only the settings and the content. The object's
  // other attributes cannot be checked.
  const hasUpload = writes.some(({ isUpload }) => isUpload);
  const canBeChecked = ({ path }: Difference): boolean =>
    !hasUpload || effects.some((effect) => hasAttribute(effect, path.slice(0, 1)));
  const intendedDifferences = plannedDifferences.filter(
    (difference) => difference.kind !== "unknown" && canBeChecked(difference) && !isHarmless(difference, context),
  );

  const unsentLeaves = intendedDifferences.flatMap((difference) => {
    const notSet = sendableLeaves(difference, "after", facts).filter((leaf) => !isSetByRequest(leaf, effects, context));
    const notRemoved = sendableLeaves(difference, "before", facts).filter((leaf) => staysLive(leaf, effects, facts));
    return [...notSet, ...notRemoved];
  });
  const unsentByName = groupBy(unsentLeaves, ({ path }) => describer.changeName(path));
  return [...unsentByName].map(([change, [firstLeaf]]) => ({
    address: facts.change.label,
    level: "blocked",
    change,
    reason: `The plan shows a change to ${describer.displayName(firstLeaf.path)}, and the provider's request would not make it. Make that change in the dashboard, or with a release of the provider that sends it.`,
    values: fingerprintOf([change, "unsent", firstLeaf.value], facts.isSecret(firstLeaf.path)),
  }));
}

/** Returns the object before and after a write, or undefined if the body or the live object cannot be read. */
function effectOf(write: RecordedWrite, facts: TypeFacts): WriteEffect | undefined {
  const { body, live } = write;
  if (body === undefined || live.kind === "unreadable") return undefined;
  if (live.kind === "found") return beforeAndAfterWrite(write, live.result, body, facts);
  return { before: null, after: asAttributes(write, body, facts) };
}

function hasAttribute({ before, after }: WriteEffect, path: Path): boolean {
  return valueAt(before, path) !== undefined || valueAt(after, path) !== undefined;
}

/**
 * Returns the values that a difference removes (`before`) or sets (`after`), as far as a request body would have them.
 */
function sendableLeaves(difference: Difference, side: "before" | "after", facts: TypeFacts): Leaf[] {
  if (difference.kind === "reordered") return [];
  let changedValue = difference[side];
  // `members` means that a list loses or gains elements, and only those elements count.
  if (difference.kind === "members") changedValue = [...(side === "after" ? difference.added : difference.removed)];

  const goesInBody = ({ path }: Leaf): boolean =>
    !facts.isReadOnly(path) && !isWithinPatterns(facts.locate(path).pattern, facts.requests?.notSent);
  const changedLeaves = leafValues(changedValue, difference.path);
  return changedLeaves.filter((leaf) => goesInBody(leaf) && !facts.meansUnset(leaf.value, leaf.path));
}

/** Returns whether some request leaves the object with this planned value. */
function isSetByRequest({ path, value }: Leaf, effects: readonly WriteEffect[], context: ChangeContext): boolean {
  const pattern = patternOf(path);
  const isPlannedValue = (sent: Json): boolean => {
    if (typeof sent !== "object" && String(sent) === String(value)) return true;
    return isHarmless({ kind: "value", path, before: sent, after: value, oldParent: undefined }, context);
  };
  return effects.some(({ before, after }) => {
    const sentValues = valuesAtPattern(after, pattern);
    if (sentValues.some(isPlannedValue)) return true;
    // A string attribute can hold JSON, which the request sends as an object. That is not compared.
    if (sentValues.some((sent) => typeof sent === "object" && sent !== null)) return true;

    // If neither the live object nor the request has the attribute, the provider may send it under another name. It is
    // then enough that the value is somewhere in the request.
    const apiHasAttribute = [before, after].some((object) => findValues(object, pattern).length > 0);
    if (apiHasAttribute || !mayBeSentInOtherForm(path, after, context.facts)) return false;
    return leafValues(after).some((leaf) => isPlannedValue(leaf.value));
  });
}

/**
 * Returns whether the request's structure differs from the schema's: the request has a field that is not an attribute,
 * or lacks the top-level attribute that contains this path.
 */
function mayBeSentInOtherForm(path: Path, sent: Json, facts: TypeFacts): boolean {
  const hasOtherField = leafValues(sent).some((leaf) => {
    const { shape, isUserData } = facts.locate(leaf.path);
    return shape === undefined || isUserData;
  });
  const lacksParent = path.length > 1 && valueAt(sent, path.slice(0, 1)) === undefined;
  return hasOtherField || lacksParent;
}

/**
 * Returns whether a value that the plan removes would stay live. A list can have a value several times, so the value is
 * counted. It is removed if, after some request, it occurs less often than now, or no more often than in the plan.
 */
function staysLive({ path, value }: Leaf, effects: readonly WriteEffect[], { change }: TypeFacts): boolean {
  const pattern = patternOf(path);
  const isUnknown = change.unknown.some((unknownPath) => isWithinPatterns(pattern, [patternOf(unknownPath)]));
  if (isUnknown) return false;
  const countIn = (object: Json): number => valuesAtPattern(object, pattern).filter((item) => item === value).length;
  return effects.every(
    ({ before, after }) => countIn(after) >= countIn(before) && countIn(after) > countIn(change.after),
  );
}

/** Returns every value at a pattern, which is a path without list indexes. For a list, it returns the elements. */
function valuesAtPattern(object: Json, pattern: string): Json[] {
  return findValues(object, pattern).flatMap(({ value }) => (Array.isArray(value) ? value : [value]));
}
