// Terraform 0.11 stored an instance's attributes as a flat map of strings, and a state can still hold such an entry
// under `attributes_flat`. This file makes nested attributes of that map, so that the rest of tfmend reads only one
// form.
import { groupBy } from "../../base/group-by.js";
import type { Json, JsonObject } from "../../base/json.js";

/** Keys of `attributes_flat` with their values. Each key is relative to the value that is being built. */
type FlatPairs = readonly (readonly [key: string, text: string])[];

/**
 * Converts a state entry's `attributes_flat` to nested attributes. In the flat form, `a.#` is the length of a list or a
 * set, `a.%` is the size of a map, and every value is a string.
 *
 *   { "tags.#": "2", "tags.0": "a", "tags.1": "b", "proxied": "true", "ttl": "1" }
 *   ->
 *   { tags: ["a", "b"], proxied: true, ttl: "1" }
 *
 * Numbers stay strings, because only the schema could tell which strings are numbers.
 */
export function unflatten(flat: Readonly<Record<string, string>>): JsonObject {
  return toObject(Object.entries(flat));
}

/** Groups the keys by the name before their first dot: `tags.#` and `tags.0` become `#` and `0` under `tags`. */
function toObject(pairs: FlatPairs): JsonObject {
  const byFirstName = groupBy(pairs, ([key]) => key.replace(/\..*/s, ""));
  const members = [...byFirstName].map(([name, group]): [string, Json] => {
    const withoutName: FlatPairs = group.map(([key, text]) => [key.slice(name.length + 1), text]);
    return [name, toValue(withoutName)];
  });
  return Object.fromEntries(members);
}

function toValue(pairs: FlatPairs): Json {
  // An empty key means that the whole key has been used up, as with `ttl`, so the value has nothing inside it.
  const scalar = pairs.find(([key]) => key === "");
  if (scalar) return toScalar(scalar[1]);
  const items = pairs.filter(([key]) => key !== "#" && key !== "%");
  // A set's elements are numbered by their hash, so the numbers are used only for the order, and not as indexes.
  if (pairs.some(([key]) => key === "#")) return Object.values(toObject(items));
  // A key such as `a.#` or `a.%` shows that the map holds lists or maps.
  const isMapOfStrings = pairs.some(([key]) => key === "%") && items.every(([key]) => !/\.[#%]$/.test(key));
  // The keys of a map are not split, because they may contain dots, as `example.com/team` does.
  return isMapOfStrings ? Object.fromEntries(items) : toObject(items);
}

function toScalar(text: string): Json {
  if (text === "true" || text === "false") return text === "true";
  return text;
}
