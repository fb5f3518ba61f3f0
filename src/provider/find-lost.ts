import { findValues, isEmpty, type Json, leaves, valueAt } from "../base/json.js";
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
