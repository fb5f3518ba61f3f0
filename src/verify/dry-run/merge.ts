import { holdsValue, isObject, type Json, leaves, patternOf, valueAt } from "../../base/json.js";

/** What a PATCH leaves: objects are merged, null takes a member away, and anything else replaces what was there. */
export function mergePatch(live: Json | undefined, patch: Json): Json {
  if (!isObject(patch)) return patch;
  const merged = new Map(Object.entries(isObject(live) ? live : {}));
  for (const [key, value] of Object.entries(patch)) {
    if (value === null) merged.delete(key);
    else merged.set(key, mergePatch(merged.get(key), value));
  }
  return Object.fromEntries(merged);
}

/** The reply to a write that changes nothing else. What the API gave an element of a list, such as its ID, stays with it. */
export function likelyReply(live: Json | undefined, body: Json): Json {
  if (Array.isArray(body)) return body.map((item, index) => likelyReply(liveElementFor(item, index, live), item));
  if (!isObject(body)) return body;
  const reply = new Map(Object.entries(isObject(live) ? live : {}));
  for (const [key, value] of Object.entries(body)) {
    if (value !== null) reply.set(key, likelyReply(reply.get(key), value));
    // An empty value is how the API spells "not set", so it comes back.
    else if (holdsValue(reply.get(key))) reply.delete(key);
  }
  return Object.fromEntries(reply);
}

/** A request may list the same elements in another order. One that is none of the live ones takes the place at its index. */
function liveElementFor(sent: Json, index: number, live: Json | undefined): Json | undefined {
  const hasAllOf = (element: Json | undefined): boolean => {
    const values = new Set(leaves(element).map(({ path, value }) => `${patternOf(path)} ${String(value)}`));
    return leaves(sent).every(({ path, value }) => !value || values.has(`${patternOf(path)} ${String(value)}`));
  };
  const inPlace = valueAt(live, [index]);
  return hasAllOf(inPlace) || !Array.isArray(live) ? inPlace : (live.find(hasAllOf) ?? inPlace);
}
