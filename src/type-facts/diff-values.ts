import { isDeepStrictEqual } from "node:util";
import { groupBy } from "../base/group-by.js";
import { formatPath, isEmpty, isObject, type Json, type JsonObject, type Path, valueAt } from "../base/json.js";
import { pairElements } from "./pair-elements.js";

/** `path` counts list elements as the new value has them, and `holder` is the old object around the place. */
export type Difference = {
  readonly path: Path;
  readonly before: Json;
  readonly after: Json;
  readonly holder: Json | undefined;
} & (
  | { readonly kind: "unknown" | "empty" | "reordered" | "value" }
  | { readonly kind: "members"; readonly leaving: readonly Json[]; readonly joining: readonly Json[] }
);

export interface DiffRules {
  readonly unknown: readonly Path[];
  /** Whether a value means the same as leaving its attribute out. */
  isAsUnset(value: Json, path: Path): boolean;
  /** Whether a difference leaves a list element the one that it was. */
  isSlight(difference: Difference): boolean;
}

/** Where two values differ, leaf by leaf. List elements are paired by content, so one insertion is one difference. */
export function diffValues(before: Json, after: Json, rules: DiffRules): Difference[] {
  const unknown = new Set(rules.unknown.map(formatPath));
  const holdsUnknown = new Set(
    rules.unknown.flatMap((path) => path.map((_, length) => formatPath(path.slice(0, length)))),
  );
  const unknownKeys = groupBy(rules.unknown, (path) => formatPath(path.slice(0, -1)));

  const diff = (old: Json, planned: Json, path: Path, holder?: Json): Difference[] => {
    const place = formatPath(path);
    const sides = { path, before: old, after: planned, holder };
    if (unknown.has(place)) return [{ kind: "unknown", ...sides }];
    const isKnown = !holdsUnknown.has(place);
    if (isKnown && isDeepStrictEqual(old, planned)) return [];

    if (isKnown && areBothUnset(old, planned, path)) return [{ kind: "empty", ...sides }];
    // Against null, a list or an object without members differs only by being there.
    if (isKnown && isEmpty(old) && isEmpty(planned)) return [{ kind: "value", ...sides }];

    const [oldList, plannedList] = [old ?? [], planned ?? []];
    if (Array.isArray(oldList) && Array.isArray(plannedList))
      return diffLists(oldList, plannedList, path, holder).map((one) =>
        one.path === path ? { ...one, before: old, after: planned } : one,
      );
    const [from, to] = [old ?? {}, planned ?? {}];
    if (!isObject(from) || !isObject(to)) return [{ kind: "value", ...sides }];
    return diffObjects(from, to, path);
  };

  const areBothUnset = (old: Json, planned: Json, path: Path): boolean => {
    if (isObject(old) && isObject(planned)) return false;
    return rules.isAsUnset(old, path) && rules.isAsUnset(planned, path);
  };

  const diffObjects = (old: JsonObject, planned: JsonObject, path: Path): Difference[] => {
    const unknownHere = (unknownKeys.get(formatPath(path)) ?? []).map((other) => String(other.at(-1)));
    const keys = new Set([...Object.keys(old), ...Object.keys(planned), ...unknownHere]);
    return [...keys]
      .sort()
      .flatMap((key) => diff(valueAt(old, [key]) ?? null, valueAt(planned, [key]) ?? null, [...path, key], old));
  };

  const diffLists = (old: Json[], planned: Json[], path: Path, holder: Json | undefined): Difference[] => {
    const sides = { path, before: old, after: planned, holder };
    const between = (from: number, to: number): Difference[] =>
      diff(old[from] ?? null, planned[to] ?? null, [...path, to], holder);
    const partners = pairElements(old, planned, (from, to) => between(from, to).every((one) => rules.isSlight(one)));
    const taken = new Set(partners);
    const leaving = [...old.keys()].filter((from) => !taken.has(from));
    const joining = [...planned.keys()].filter((to) => partners[to] === undefined);

    const differences = partners.flatMap((from, to) => (from === undefined ? [] : between(from, to)));
    const wereEdited = isDeepStrictEqual(leaving, joining) && leaving.every((index) => isObject(old[index]));
    if (wereEdited) differences.push(...leaving.flatMap((index) => between(index, index)));

    const order = partners.flatMap((from, to) => from ?? (wereEdited ? to : []));
    if (order.some((from, index) => from < (order[index - 1] ?? -1))) differences.push({ kind: "reordered", ...sides });
    if (wereEdited) return differences;
    const members = {
      leaving: leaving.map((from) => old[from] ?? null),
      joining: joining.map((to) => planned[to] ?? null),
    };
    return [...differences, { kind: "members", ...sides, ...members }];
  };

  return diff(before, after, []);
}
