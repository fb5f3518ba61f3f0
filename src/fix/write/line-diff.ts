import { diffArrays } from "diff";
import { groupBy } from "../../base/group-by.js";

/** The library's time grows with the square of the changes, so it is given stretches of about this many lines. */
const STRETCH = 60;
/** A stretch with more changes than this is shown as replaced whole. */
const MOST_EDITS = 3000;

/** Every line of both texts with its line end, after a space, a minus or a plus. */
export function markedLines(before: string, after: string): string[] {
  const [old = [], fresh = []] = [before, after].map((text) => text.match(/[^\n]*\n|[^\n]+/g) ?? []);
  let [from, to] = [0, 0];
  return [...cutsBetween(old, fresh), [old.length, fresh.length] as const].flatMap(([oldEnd, freshEnd]) => {
    const marked = mark(old.slice(from, oldEnd), fresh.slice(to, freshEnd));
    [from, to] = [oldEnd, freshEnd];
    return marked;
  });
}

function mark(old: string[], fresh: string[]): string[] {
  const changes = diffArrays(old, fresh, { maxEditLength: MOST_EDITS });
  if (!changes) return [...old.map((line) => `-${line}`), ...fresh.map((line) => `+${line}`)];
  return changes.flatMap(({ added, removed, value }) =>
    value.map((line) => (added ? "+" : removed ? "-" : " ") + line),
  );
}

/** Lines that each text has once, but for their spaces. Any cut gives a right diff, and these give a short one. */
function cutsBetween(old: readonly string[], fresh: readonly string[]): (readonly [number, number])[] {
  const placesIn = (lines: readonly string[]): Map<string, number[]> =>
    groupBy(lines.keys(), (at) => lines[at]?.replace(/\s+/g, "") ?? "");
  const inFresh = placesIn(fresh);
  const cuts: (readonly [number, number])[] = [];
  for (const [line, [from, again]] of placesIn(old)) {
    const [to, twice] = inFresh.get(line) ?? [];
    const [lastFrom, lastTo] = cuts.at(-1) ?? [0, 0];
    if (from === undefined || to === undefined || again !== undefined || twice !== undefined) continue;
    // A line that has moved far would leave a long stretch on one side alone.
    const isInStep = to > lastTo && to - lastTo < 10 * (from - lastFrom);
    if (from - lastFrom >= STRETCH && isInStep) cuts.push([from, to]);
  }
  return cuts;
}
