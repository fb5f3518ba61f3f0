import { holdsValue, isObject, type Json, type JsonObject } from "../../base/json.js";

/** The named attributes that hold a value. */
export function pickSet(attributes: JsonObject, names: readonly string[]): JsonObject {
  return Object.fromEntries(
    names.filter((name) => holdsValue(attributes[name])).map((name) => [name, attributes[name] ?? null]),
  );
}

/** Equal for values that differ only in how they spell "nothing", and in the order of lists. */
export function fingerprint(value: Json | undefined): string {
  if (Array.isArray(value)) return value.length ? `[${value.map(fingerprint).sort().join()}]` : "";
  if (!isObject(value)) return holdsValue(value) ? JSON.stringify(value) : "";
  // An empty object can mean something, as in `everyone = {}`.
  const members = Object.entries(value).filter(([, item]) => isObject(item) || fingerprint(item) !== "");
  return `{${members
    .map(([key, item]) => `${key}:${fingerprint(item)}`)
    .sort()
    .join()}}`;
}
