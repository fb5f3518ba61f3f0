import { groupBy } from "../base/group-by.js";
import { isObject, type Json, textOf } from "../base/json.js";

/** Longer lists are paired by exact content and by name only, since trying every pair takes the square of their length. */
const MAX_TRIED_PAIRS = 40_000;
/** The attributes that best name an element of a list. */
const NAMING = [
  "name",
  "hostname",
  "address",
  "host",
  "suffix",
  "value",
  "ip",
  "description",
  "expression",
  "ref",
  "service",
  "id",
];

export function nameOf(element: Json | undefined): string | undefined {
  return isObject(element) ? NAMING.map((name) => textOf(element[name])).find(Boolean) : undefined;
}

/** For each planned element, the index of the old one that it continues: an equal one, or else one of the same name. */
export function pairElements(
  old: readonly Json[],
  planned: readonly Json[],
  isSame: (from: number, to: number) => boolean,
): (number | undefined)[] {
  const partners = planned.map((_, to) => (to < old.length && isSame(to, to) ? to : undefined));
  const free = new Set([...old.keys()].filter((from) => partners[from] !== from));
  const open = (): number[] => [...planned.keys()].filter((to) => partners[to] === undefined);
  const claim = (to: number, from: number | undefined): void => {
    if (from !== undefined && free.delete(from)) partners[to] = from;
  };
  const pairBy = (keyOf: (element: Json | undefined) => string | undefined): void => {
    const byKey = groupBy(free, (from) => keyOf(old[from]));
    byKey.delete(undefined);
    for (const to of open()) claim(to, byKey.get(keyOf(planned[to]))?.shift());
  };

  pairBy((element) => JSON.stringify(element));
  if (free.size * open().length <= MAX_TRIED_PAIRS) {
    for (const to of open())
      claim(
        to,
        [...free].find((from) => isSame(from, to)),
      );
  }
  pairBy(nameOf);
  return partners;
}
