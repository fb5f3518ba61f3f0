// The provider can drop a value when it upgrades a state entry, and report no error. For example, 5.22.0 drops the
// `private_key` of some `cloudflare_custom_ssl` entries. This file finds such losses by comparing the entry's
// attributes before and after the upgrade.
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

/** `watch` lists the secrets, IDs and other values to check after the upgrade. Returns those that fail their check. */
export function findLostWatchedValues({ object, watch }: StateUpgradeRequest, upgraded: Json): WatchedValue[] {
  const hasSecret = watch.some(({ kind }) => kind === "secret");
  const upgradedValues = hasSecret ? new Set(leafValues(upgraded).map(({ value }) => value)) : undefined;
  return watch.filter((watched) => {
    // The upgrade may rewrite an ID or a setting, but must not leave it empty. `becomes` names its new attribute.
    if ("becomes" in watched) return findValues(upgraded, watched.becomes).every(({ value }) => isEmpty(value));

    const stored = valueAt(object.attributes, watched.path);
    // The next refresh would fail on an unreadable value, such as a malformed time. So it fails the check if the
    // upgrade leaves it unchanged.
    if (watched.kind === "unreadable") return valueAt(upgraded, watched.path) === stored;

    // A secret may end up in any attribute, so it is lost only if it appears nowhere. "" means that none was set.
    return leafValues(stored).some(({ value }) => value !== "" && !upgradedValues?.has(value));
  });
}

/**
 * Returns the attributes that had a value in the stored entry and are null in the upgraded one. Each is named by its
 * pattern, which is a path without list indexes. An attribute inside a list, such as `rules.description`, counts only
 * if it is null in every element that has it.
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
