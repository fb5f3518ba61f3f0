// Finds each element of a planned list in the old list, so that a diff can report one inserted element as one
// difference, and not as a change at every later index. For the old list `["a", "b"]` and the planned list
// `["c", "a", "b"]`, the answer is `[undefined, 0, 1]`.
import { groupBy } from "../base/group-by.js";
import { isObject, type Json, textOf } from "../base/json.js";

/** To call `isSame` for every pair takes quadratic time, so that step is skipped above this many pairs. */
const MAX_COMPARED_PAIRS = 40_000;
/** The attributes that can name an element of a list, the best first. */
const NAMING_ATTRIBUTES = [
  "name",
  "hostname",
  "address",
  "host",
  "suffix",
  "value",
  "ip",
  "description",
  "expression",
  "ref",
  "service",
  "id",
];

/** Returns the text that best names a list element, such as its `name` or `hostname`, or undefined if it has none. */
export function elementName(element: Json | undefined): string | undefined {
  return isObject(element) ? NAMING_ATTRIBUTES.map((name) => textOf(element[name])).find(Boolean) : undefined;
}

function elementId(element: Json | undefined): string | undefined {
  return isObject(element) ? textOf(element.id) || undefined : undefined;
}

/**
 * Returns, for each planned element, its index in the old list, or undefined if it is new. `isSame` says whether two
 * elements are equal apart from differences that the caller ignores. The strongest evidence is used first: `isSame` at
 * the same index, equal JSON, `isSame` at any index, the same name, and the same ID.
 */
export function pairElements(
  old: readonly Json[],
  planned: readonly Json[],
  isSame: (oldIndex: number, newIndex: number) => boolean,
): (number | undefined)[] {
  // Elements that have stayed at their index are paired first.
  const oldIndexOf = planned.map((_, index) => (index < old.length && isSame(index, index) ? index : undefined));
  const unpairedOld = new Set([...old.keys()].filter((index) => oldIndexOf[index] !== index));
  const unpairedNew = (): number[] => [...planned.keys()].filter((index) => oldIndexOf[index] === undefined);

  const pair = (newIndex: number, oldIndex: number | undefined): void => {
    if (oldIndex !== undefined && unpairedOld.delete(oldIndex)) oldIndexOf[newIndex] = oldIndex;
  };
  const pairByKey = (keyOf: (element: Json | undefined) => string | undefined): void => {
    const oldIndexesByKey = groupBy(unpairedOld, (oldIndex) => keyOf(old[oldIndex]));
    // Two elements that both lack a key must not be paired for that.
    oldIndexesByKey.delete(undefined);
    for (const newIndex of unpairedNew()) pair(newIndex, oldIndexesByKey.get(keyOf(planned[newIndex]))?.shift());
  };

  pairByKey((element) => JSON.stringify(element));
  if (unpairedOld.size * unpairedNew().length <= MAX_COMPARED_PAIRS) {
    for (const newIndex of unpairedNew()) {
      const match = [...unpairedOld].find((oldIndex) => isSame(oldIndex, newIndex));
      pair(newIndex, match);
    }
  }
  pairByKey(elementName);
  // Only one side may have a name, as when the API returns `{ id, name }` for an element that is sent as `{ id }`.
  pairByKey(elementId);
  return oldIndexOf;
}
