// Compares two versions of an object, such as the `before` and `after` of a planned update.
// `{ ttl: 1 }` against `{ ttl: 300 }` is one difference: `{ kind: "value", path: ["ttl"], before: 1, after: 300 }`.
import { isDeepStrictEqual } from "node:util";
import { groupBy } from "../base/group-by.js";
import { formatPath, isEmpty, isObject, type Json, type JsonObject, type Path, valueAt } from "../base/json.js";
import { pairElements } from "./pair-elements.js";

interface ComparedValues {
  /** The list indexes in this path are those of the new value. */
  readonly path: Path;
  readonly before: Json;
  readonly after: Json;
  /** The old object that contains the attribute. */
  readonly oldParent: Json | undefined;
}

/**
 * One place at which two values differ. `kind` goes into the hash by which tfmend.yaml accepts a change, so its words
 * must not change.
 *
 * - `unknown`: the new value is known only after apply.
 * - `empty`: both values mean "not set", as null and `""` can. A value that equals the default counts too.
 * - `reordered`: the elements that both lists have are in another order.
 * - `members`: a list loses or gains elements.
 * - `value`: any other difference.
 */
export type Difference = ComparedValues &
  (
    | { readonly kind: "unknown" | "empty" | "reordered" | "value" }
    | { readonly kind: "members"; readonly removed: readonly Json[]; readonly added: readonly Json[] }
  );

/** What the caller knows of the values, which decides how they are compared. */
export interface DiffRules {
  /** The paths of the new values that are known only after apply. */
  readonly unknown: readonly Path[];
  /** Returns whether a value means the same as leaving its attribute out. */
  meansUnset(value: Json, path: Path): boolean;
  /** Returns whether an old and a new list element can be the same element although they have this difference. */
  isSameElementDespite(difference: Difference): boolean;
}

/** Returns rules that use no knowledge of the type, so that only null means "not set". */
export function strictDiffRules(unknown: readonly Path[]): DiffRules {
  return {
    unknown,
    meansUnset: (value) => value === null,
    isSameElementDespite: ({ kind }) => kind === "unknown",
  };
}

/**
 * Returns every difference, each at the deepest path that differs. List elements are paired by content and not by
 * index, so one insertion is one difference.
 */
export function diffValues(before: Json, after: Json, rules: DiffRules): Difference[] {
  const unknownPaths = new Set(rules.unknown.map(formatPath));
  const ancestorsOfUnknown = new Set(rules.unknown.flatMap(ancestorsOf).map(formatPath));
  const unknownByParent = groupBy(rules.unknown, (path) => formatPath(path.slice(0, -1)));

  const diff = (old: Json, planned: Json, path: Path, oldParent?: Json): Difference[] => {
    const pathText = formatPath(path);
    const compared = { path, before: old, after: planned, oldParent };
    if (unknownPaths.has(pathText)) return [{ kind: "unknown", ...compared }];

    // An unknown value is missing from `planned`, so a collection that contains one must be searched even if it looks
    // equal.
    if (!ancestorsOfUnknown.has(pathText)) {
      if (isDeepStrictEqual(old, planned)) return [];
      if (areBothUnset(old, planned, path)) return [{ kind: "empty", ...compared }];
      // Null against `[]` or `{}` is reported here, because there is nothing inside them to compare.
      if (isEmpty(old) && isEmpty(planned)) return [{ kind: "value", ...compared }];
    }

    // A null is compared as an empty list or object, so that the differences name what the other side contains.
    const [oldList, plannedList] = [old ?? [], planned ?? []];
    if (Array.isArray(oldList) && Array.isArray(plannedList)) {
      // A difference of the whole list must report a null as null, and not as `[]`.
      return diffLists(oldList, plannedList, path, oldParent).map((difference) =>
        difference.path === path ? { ...difference, before: old, after: planned } : difference,
      );
    }
    const [oldObject, plannedObject] = [old ?? {}, planned ?? {}];
    if (isObject(oldObject) && isObject(plannedObject)) return diffObjects(oldObject, plannedObject, path);
    return [{ kind: "value", ...compared }];
  };

  const areBothUnset = (old: Json, planned: Json, path: Path): boolean => {
    // Two objects are compared attribute by attribute instead, so that the difference has an exact path.
    if (isObject(old) && isObject(planned)) return false;
    return rules.meansUnset(old, path) && rules.meansUnset(planned, path);
  };

  const diffObjects = (old: JsonObject, planned: JsonObject, path: Path): Difference[] => {
    // An unknown attribute may be missing from both objects.
    const unknownKeys = (unknownByParent.get(formatPath(path)) ?? []).map((childPath) => String(childPath.at(-1)));
    const keys = new Set([...Object.keys(old), ...Object.keys(planned), ...unknownKeys]);
    return [...keys]
      .sort()
      .flatMap((key) => diff(valueAt(old, [key]) ?? null, valueAt(planned, [key]) ?? null, [...path, key], old));
  };

  const diffLists = (old: Json[], planned: Json[], path: Path, oldParent: Json | undefined): Difference[] => {
    const compared = { path, before: old, after: planned, oldParent };
    const diffElements = (oldIndex: number, newIndex: number): Difference[] =>
      diff(old[oldIndex] ?? null, planned[newIndex] ?? null, [...path, newIndex], oldParent);
    const isSameElement = (oldIndex: number, newIndex: number): boolean =>
      diffElements(oldIndex, newIndex).every((difference) => rules.isSameElementDespite(difference));

    // For each index of the planned list, this has the index of the same element in the old list, if there is one.
    const oldIndexOf = pairElements(old, planned, isSameElement);
    const pairedOldIndexes = new Set(oldIndexOf);
    const removedIndexes = [...old.keys()].filter((oldIndex) => !pairedOldIndexes.has(oldIndex));
    const addedIndexes = [...planned.keys()].filter((newIndex) => oldIndexOf[newIndex] === undefined);

    const differences: Difference[] = [];
    for (const [newIndex, oldIndex] of oldIndexOf.entries()) {
      if (oldIndex !== undefined) differences.push(...diffElements(oldIndex, newIndex));
    }

    // If the unpaired objects have the same indexes in both lists, they were edited in place, and not replaced.
    // This is also true if every element is paired.
    const hasOnlyEdits =
      isDeepStrictEqual(removedIndexes, addedIndexes) && removedIndexes.every((index) => isObject(old[index]));
    if (hasOnlyEdits) differences.push(...removedIndexes.flatMap((index) => diffElements(index, index)));

    const oldIndexesInNewOrder = hasOnlyEdits
      ? oldIndexOf.map((oldIndex, newIndex) => oldIndex ?? newIndex)
      : oldIndexOf.filter((oldIndex) => oldIndex !== undefined);
    if (!isAscending(oldIndexesInNewOrder)) differences.push({ kind: "reordered", ...compared });
    if (hasOnlyEdits) return differences;

    const removed = removedIndexes.map((index) => old[index] ?? null);
    const added = addedIndexes.map((index) => planned[index] ?? null);
    return [...differences, { kind: "members", ...compared, removed, added }];
  };

  return diff(before, after, []);
}

/** For `rules[0].id`, returns the empty path, `rules` and `rules[0]`. */
function ancestorsOf(path: Path): Path[] {
  return path.map((_, length) => path.slice(0, length));
}

function isAscending(indexes: readonly number[]): boolean {
  return indexes.every((index, position) => index >= (indexes[position - 1] ?? -1));
}
