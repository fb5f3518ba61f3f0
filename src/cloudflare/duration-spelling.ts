import type { SameValueTest } from "../pack/pack.js";

const SECONDS_PER_UNIT: Readonly<Record<string, number>> = { h: 3600, m: 60, s: 1, ms: 0.001 };
const AMOUNT_AND_UNIT = /(\d+(?:\.\d+)?)(ms|h|m|s)/g;

/** The API returns a duration with all of its units, so `24h` comes back as `24h0m0s`. */
export const isSameDuration: SameValueTest = ({ attribute, before, after }) => {
  if (!attribute.endsWith("duration")) return false;
  const secondsBefore = parseDurationSeconds(before);
  return secondsBefore !== undefined && secondsBefore === parseDurationSeconds(after);
};

/** Returns the seconds in a duration, such as 90 for "1m30s", or undefined if the text is no duration. */
export function parseDurationSeconds(text: string): number | undefined {
  if (text === "" || text.replace(AMOUNT_AND_UNIT, "") !== "") return undefined;
  let seconds = 0;
  for (const [, amount, unit = ""] of text.matchAll(AMOUNT_AND_UNIT))
    seconds += Number(amount) * (SECONDS_PER_UNIT[unit] ?? 0);
  return seconds;
}
