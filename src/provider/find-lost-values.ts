// Compares a state entry before and after the provider has upgraded it. An upgrader can drop a value, such as a
// secret or an ID, and report no error.
import {
  findValues,
  hasNonZeroValue,
  isEmpty,
  isObject,
  type Json,
  type JsonObject,
  leafValues,
  valueAt,
} from "../base/json.js";
import type { StateUpgradeRequest, WatchedValue } from "./provider.js";

/** Returns the watched values that fail their check in the upgraded attributes. */
export function findLostWatchedValues({ object, watch }: StateUpgradeRequest, upgraded: Json): WatchedValue[] {
  const hasSecret = watch.some(({ kind }) => kind === "secret");
  const upgradedValues = hasSecret ? new Set(leafValues(upgraded).map(({ value }) => value)) : undefined;
  return watch.filter((watched) => {
    // The upgrade may rewrite an ID or a setting, but must not leave it empty.
    if ("becomes" in watched) return findValues(upgraded, watched.becomes).every(({ value }) => isEmpty(value));

    const stored = valueAt(object.attributes, watched.path);
    // The upgrade must replace an unreadable value.
    if (watched.kind === "unreadable") return valueAt(upgraded, watched.path) === stored;

    // The upgrade may put a secret into any attribute.
    return leafValues(stored).some(({ value }) => value !== "" && !upgradedValues?.has(value));
  });
}

/**
 * Returns the patterns of the attributes that had a value in the stored entry and are null in the upgraded one. An
 * attribute inside a list, such as `rules.description`, counts only if it is null in every element that has it.
 */
export function findEmptiedAttributes(stored: JsonObject, upgraded: JsonObject): string[] {
  const isEmptied = (pattern: string): boolean =>
    findValues(stored, pattern).some(({ value }) => hasNonZeroValue(value)) &&
    findValues(upgraded, pattern).every(({ value }) => value === null);
  return [...new Set(nullPatterns(upgraded, ""))].filter(isEmptied);
}

/** Returns the pattern of each null inside a value: `["a.b"]` for `{ a: [{ b: null }] }`. */
function nullPatterns(value: Json, pattern: string): string[] {
  if (value === null) return [pattern];
  if (Array.isArray(value)) return value.flatMap((item) => nullPatterns(item, pattern));
  if (!isObject(value)) return [];
  return Object.entries(value).flatMap(([name, item]) => nullPatterns(item, pattern ? `${pattern}.${name}` : name));
}
