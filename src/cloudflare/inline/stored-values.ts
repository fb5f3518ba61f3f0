// Helpers for comparing a v4 state entry with a v5 Terraform plan. v4 stores an argument that is not set as "", 0,
// false or [], while v5 has null or leaves it out.
import { hasNonZeroValue, isObject, type Json, type JsonObject } from "../../base/json.js";

/**
 * Returns those of the named attributes that are set, which means not null, "", 0, false or [].
 *
 *   { address: "192.0.2.0/24", host: "" }  ->  { address: "192.0.2.0/24" }
 */
export function pickSetAttributes(attributes: JsonObject, names: readonly string[]): JsonObject {
  const namesWithValue = names.filter((name) => hasNonZeroValue(attributes[name]));
  return Object.fromEntries(namesWithValue.map((name) => [name, attributes[name] ?? null]));
}

/**
 * Returns a string that is equal for two values if they differ only in the order of lists, or in how they store an
 * unset attribute.
 *
 *   { ip: ["b", "a"], name: "" }  ->  {ip:["a","b"]}
 */
export function fingerprint(value: Json | undefined): string {
  if (Array.isArray(value)) return value.length ? `[${value.map(fingerprint).sort().join()}]` : "";
  if (!isObject(value)) return hasNonZeroValue(value) ? JSON.stringify(value) : "";
  // An empty object is kept, because it can have a meaning, as in `everyone = {}`.
  const membersWithValue = Object.entries(value).filter(([, member]) => isObject(member) || fingerprint(member) !== "");
  const memberTexts = membersWithValue.map(([key, member]) => `${key}:${fingerprint(member)}`);
  return `{${memberTexts.sort().join()}}`;
}
