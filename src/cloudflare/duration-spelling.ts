// Reads durations such as "1m30s". `tfmend verify` needs that to see that "24h" and "24h0m0s" are no change
// (`sameAs: duration` in a playbook), and `tfmend fix` to convert a duration to seconds.
import type { SameValueTest } from "../pack/pack.js";

const SECONDS_PER_UNIT: Readonly<Record<string, number>> = { h: 3600, m: 60, s: 1, ms: 0.001 };
const AMOUNT_AND_UNIT = /(\d+(?:\.\d+)?)(ms|h|m|s)/g;

/**
 * The API returns a duration with all of its units. Only an attribute such as `session_duration` is compared this way.
 */
export const isSameDuration: SameValueTest = ({ attribute, before, after }) => {
  if (!attribute.endsWith("duration")) return false;
  const secondsBefore = parseDurationSeconds(before);
  return secondsBefore !== undefined && secondsBefore === parseDurationSeconds(after);
};

/** Returns the seconds in a duration, such as 90 for "1m30s", or undefined if the text is no duration. */
export function parseDurationSeconds(text: string): number | undefined {
  // A duration has at least one amount with its unit, and nothing else.
  if (text === "" || text.replace(AMOUNT_AND_UNIT, "") !== "") return undefined;
  let seconds = 0;
  for (const [, amount, unit = ""] of text.matchAll(AMOUNT_AND_UNIT))
    seconds += Number(amount) * (SECONDS_PER_UNIT[unit] ?? 0);
  return seconds;
}
