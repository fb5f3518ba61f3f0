// Compares a file's old and new text line by line, for the diff that `tfmend fix` prints. For "a\nb\n" and "a\nc\n",
// the result is `[" a\n", "-b\n", "+c\n"]`.
//
// The time that the `diff` library takes grows with the square of the number of changes, and a conversion can change
// most lines of a long file. So the texts are cut into chunks, which are compared one by one.
import { diffArrays } from "diff";
import { groupBy } from "../../base/group-by.js";

/** Every chunk but the last has at least this many lines of the old text. */
const MIN_CHUNK_LINES = 60;
/** A chunk must have fewer than this many new lines for each of its old lines. */
const MAX_CHUNK_GROWTH = 10;
/**
 * If a chunk needs more edits than this, all of its old lines are shown as removed and all of its new ones as added.
 */
const MAX_EDITS = 3000;

/** The place at which a chunk ends, as an index into the lines of each text. */
interface Cut {
  readonly oldIndex: number;
  readonly newIndex: number;
}

const START: Cut = { oldIndex: 0, newIndex: 0 };

/** Returns every line with its line end, after "-" if it is removed, "+" if it is added, or " " if it stays. */
export function diffLines(before: string, after: string): string[] {
  const oldLines = splitLines(before);
  const newLines = splitLines(after);
  const cuts = [...findCuts(oldLines, newLines), { oldIndex: oldLines.length, newIndex: newLines.length }];
  return cuts.flatMap((end, index) => {
    const start = cuts[index - 1] ?? START;
    return diffChunk(oldLines.slice(start.oldIndex, end.oldIndex), newLines.slice(start.newIndex, end.newIndex));
  });
}

function splitLines(text: string): string[] {
  return text.match(/[^\n]*\n|[^\n]+/g) ?? [];
}

function diffChunk(oldLines: string[], newLines: string[]): string[] {
  const changes = diffArrays(oldLines, newLines, { maxEditLength: MAX_EDITS });
  if (!changes) return [...withSign("-", oldLines), ...withSign("+", newLines)];
  return changes.flatMap(({ added, removed, value: lines }) => {
    if (added) return withSign("+", lines);
    return withSign(removed ? "-" : " ", lines);
  });
}

function withSign(sign: string, lines: readonly string[]): string[] {
  return lines.map((line) => sign + line);
}

/**
 * Cuts at lines that appear exactly once in each text, if white space is ignored. The diff is correct with any cuts,
 * but such a line is probably the same line in both texts, which keeps the diff short.
 */
function findCuts(oldLines: readonly string[], newLines: readonly string[]): Cut[] {
  const newIndexesByLine = indexesByLine(newLines);
  const cuts: Cut[] = [];
  for (const [line, oldIndexes] of indexesByLine(oldLines)) {
    const newIndexes = newIndexesByLine.get(line);
    if (oldIndexes.length !== 1 || newIndexes?.length !== 1) continue;

    const cut = { oldIndex: oldIndexes[0], newIndex: newIndexes[0] };
    const previous = cuts.at(-1) ?? START;
    const oldLineCount = cut.oldIndex - previous.oldIndex;
    const newLineCount = cut.newIndex - previous.newIndex;
    // A cut at a line that has moved far would make a chunk that is long in only one of the texts.
    const hasMovedFar = newLineCount <= 0 || newLineCount >= MAX_CHUNK_GROWTH * oldLineCount;
    if (oldLineCount >= MIN_CHUNK_LINES && !hasMovedFar) cuts.push(cut);
  }
  return cuts;
}

/** Returns the indexes at which each line appears, by the line's text without white space. */
function indexesByLine(lines: readonly string[]): Map<string, [number, ...number[]]> {
  return groupBy(lines.keys(), (index) => lines[index]?.replace(/\s+/g, "") ?? "");
}
