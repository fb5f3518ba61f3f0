// In a dry run, `verify` has the provider apply a change, but passes none of its writes on to the API. This file
// predicts what the API would do with such a write. `verify` needs that to compare the result with the live object, and
// the provider needs a reply to finish its apply.
import { hasNonZeroValue, isObject, type Json, leafValues, type Path, patternOf, valueAt } from "../../base/json.js";

/**
 * Returns a live object after a PATCH. Objects are merged, null removes a key, and anything else replaces the old
 * value.
 *
 *   { ttl: 1, comment: "a" } with the patch { ttl: 300, comment: null }
 *   ->
 *   { ttl: 300 }
 */
export function mergePatch(live: Json | undefined, patch: Json): Json {
  if (!isObject(patch)) return patch;
  const merged = new Map(Object.entries(isObject(live) ? live : {}));
  for (const [key, value] of Object.entries(patch)) {
    if (value === null) merged.delete(key);
    else merged.set(key, mergePatch(merged.get(key), value));
  }
  return Object.fromEntries(merged);
}

/**
 * Makes up the API's reply to a write, assuming that the write changes only what its body says. An element of a list
 * keeps the fields that the API gave it, such as its ID.
 *
 *   { rules: [{ id: "r1", action: "log" }] } with the body { rules: [{ action: "block" }] }
 *   ->
 *   { rules: [{ id: "r1", action: "block" }] }
 */
export function predictReply(live: Json | undefined, body: Json): Json {
  if (Array.isArray(body)) return body.map((item, index) => predictReply(liveElementFor(item, index, live), item));
  if (!isObject(body)) return body;
  const reply = new Map(Object.entries(isObject(live) ? live : {}));
  for (const [key, value] of Object.entries(body)) {
    if (value !== null) reply.set(key, predictReply(reply.get(key), value));
    // Null removes a value. A live `""` or `false` stays, because that is how the API spells "not set".
    else if (hasNonZeroValue(reply.get(key))) reply.delete(key);
  }
  return Object.fromEntries(reply);
}

/**
 * Returns the live element that a sent element replaces. A request may list the same elements in another order, so this
 * is the live element that has all the sent values. If there is none, it is the element at the same index.
 */
function liveElementFor(sent: Json, index: number, live: Json | undefined): Json | undefined {
  const keyOf = ({ path, value }: { path: Path; value: string | number | boolean }): string =>
    `${patternOf(path)} ${String(value)}`;
  const hasAllSentValues = (element: Json | undefined): boolean => {
    const liveKeys = new Set(leafValues(element).map(keyOf));
    // The API may leave out `""`, 0 and false, so those need no match.
    return leafValues(sent).every((leaf) => !leaf.value || liveKeys.has(keyOf(leaf)));
  };
  const atSameIndex = valueAt(live, [index]);
  if (hasAllSentValues(atSameIndex) || !Array.isArray(live)) return atSameIndex;
  return live.find(hasAllSentValues) ?? atSameIndex;
}
