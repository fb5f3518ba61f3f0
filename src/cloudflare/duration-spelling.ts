import type { Spelling } from "../pack/pack.js";

const SECONDS: Readonly<Record<string, number>> = { h: 3600, m: 60, s: 1, ms: 0.001 };
const PART = /(\d+(?:\.\d+)?)(ms|h|m|s)/g;

/** The API gives a duration back in full, so `24h` returns as `24h0m0s`. */
export const isSameDuration: Spelling = ({ attribute, before, after }) => {
  if (!attribute.endsWith("duration")) return false;
  return secondsIn(before) !== undefined && secondsIn(before) === secondsIn(after);
};

export function secondsIn(text: string): number | undefined {
  if (text === "" || text.replace(PART, "") !== "") return undefined;
  return [...text.matchAll(PART)].reduce(
    (sum, [, amount, unit = ""]) => sum + Number(amount) * (SECONDS[unit] ?? 0),
    0,
  );
}
