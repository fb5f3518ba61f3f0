import { groupBy } from "../base/group-by.js";
import type { Json, JsonObject } from "../base/json.js";

type Flat = readonly (readonly [key: string, text: string])[];

/**
 * Reads `attributes_flat`, in which `a.#` counts a list or a set, `a.%` counts a map, and every value is text. Only the
 * schema could say which texts are numbers, so those stay texts.
 */
export function unflatten(flat: Readonly<Record<string, string>>): JsonObject {
  return toObject(Object.entries(flat));
}

function toObject(members: Flat): JsonObject {
  const byName = groupBy(members, ([key]) => key.replace(/\..*/s, ""));
  return Object.fromEntries(
    [...byName].map(([name, group]) => [name, toValue(group.map(([key, text]) => [key.slice(name.length + 1), text]))]),
  );
}

function toValue(members: Flat): Json {
  const own = members.find(([key]) => key === "");
  if (own) return toScalar(own[1]);
  const items = members.filter(([key]) => key !== "#" && key !== "%");
  // A set's elements are numbered by their hash, so the numbers give only the order.
  if (members.some(([key]) => key === "#")) return Object.values(toObject(items));
  const isMap = members.some(([key]) => key === "%") && items.every(([key]) => !/\.[#%]$/.test(key));
  // A map's keys may hold dots.
  return isMap ? Object.fromEntries(items.map(([key, text]) => [key, text])) : toObject(items);
}

function toScalar(text: string): Json {
  if (text === "true" || text === "false") return text === "true";
  return text;
}
