import {
  findValues,
  holdsValue,
  isEmpty,
  isObject,
  type Json,
  type JsonObject,
  leaves,
  valueAt,
} from "../base/json.js";
import type { Question, Watched } from "./provider.js";

/** The watched values that fare badly. A secret may sit anywhere afterwards; an identity may be rewritten but not emptied. */
export function findLost({ object, watch }: Question, after: Json): Watched[] {
  const hasSecret = watch.some(({ kind }) => kind === "secret");
  const kept = hasSecret ? new Set(leaves(after).map(({ value }) => value)) : undefined;
  return watch.filter((watched) => {
    if ("becomes" in watched) return findValues(after, watched.becomes).every(({ value }) => isEmpty(value));
    const stored = valueAt(object.attributes, watched.path);
    if (watched.kind === "unreadable") return valueAt(after, watched.path) === stored;
    return leaves(stored).some(({ value }) => value !== "" && !kept?.has(value));
  });
}

/** The attributes that are null in an upgraded object, wherever it has them, although the stored one had a value there. */
export function findEmptied(stored: JsonObject, upgraded: JsonObject): string[] {
  const isEmptied = (pattern: string): boolean =>
    findValues(stored, pattern).some(({ value }) => holdsValue(value)) &&
    findValues(upgraded, pattern).every(({ value }) => value === null);
  return [...new Set(nullPatterns(upgraded, ""))].filter(isEmptied);
}

function nullPatterns(value: Json, pattern: string): string[] {
  if (value === null) return [pattern];
  if (Array.isArray(value)) return value.flatMap((item) => nullPatterns(item, pattern));
  if (!isObject(value)) return [];
  return Object.entries(value).flatMap(([name, item]) => nullPatterns(item, pattern ? `${pattern}.${name}` : name));
}
