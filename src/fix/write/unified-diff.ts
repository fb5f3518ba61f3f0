import { maskSecrets } from "../../editable/mask-secrets.js";
import type { FileChange } from "../../editable/write-files.js";
import { markedLines } from "./line-diff.js";

/** A line that sets a secret, even one that the state holds in another form. */
const SETS_SECRET = /(?:secret|password|token|private_key|api_key)\w*"?\s*=[^"]*"/i;

/** For `patch -p1`. It shows less context where a secret is near, and masks one that is on a changed line. */
export function unifiedDiff(change: FileChange, secrets: readonly string[]): { diff: string; isMasked: boolean } {
  const { name, before, after } = change;
  const showsSecret = (line: string): boolean =>
    line.startsWith(" ") && (SETS_SECRET.test(line) || maskSecrets(line, secrets) !== line);
  const lines = markedLines(before ?? "", after);
  let body: string[] = [];
  for (const context of [3, 2, 1, 0]) {
    body = hunksOf(lines, context);
    if (!body.some(showsSecret)) break;
  }
  // `patch` reads a name up to its first space, unless a tab ends it.
  const ending = name.includes(" ") ? "\t" : "";
  const header = [`--- ${before === undefined ? "/dev/null" : `a/${name}${ending}`}`, `+++ b/${name}${ending}`];
  const masked = body.map((line) => maskSecrets(line, secrets));
  return { diff: `${[...header, ...masked].join("\n")}\n`, isMasked: masked.some((line, at) => line !== body[at]) };
}

/** The changed lines with some context around them, each run under its header. */
function hunksOf(lines: readonly string[], context: number): string[] {
  const isShown = (at: number): boolean =>
    lines.slice(Math.max(at - context, 0), at + context + 1).some((line) => !line.startsWith(" "));
  const hunks: { oldStart: number; newStart: number; lines: string[] }[] = [];
  let [oldLine, newLine] = [1, 1];
  for (const [at, line] of lines.entries()) {
    if (isShown(at) && (at === 0 || !isShown(at - 1))) hunks.push({ oldStart: oldLine, newStart: newLine, lines: [] });
    if (isShown(at)) hunks.at(-1)?.lines.push(line);
    if (!line.startsWith("+")) oldLine++;
    if (!line.startsWith("-")) newLine++;
  }
  return hunks.flatMap(({ oldStart, newStart, lines: own }) => {
    const without = (sign: string): number => own.filter((line) => !line.startsWith(sign)).length;
    const shown = own.flatMap((line) =>
      line.endsWith("\n") ? line.slice(0, -1) : [line, "\\ No newline at end of file"],
    );
    return [`@@ -${range(oldStart, without("+"))} +${range(newStart, without("-"))} @@`, ...shown];
  });
}

/** An empty range is named by the line before it. */
function range(start: number, length: number): string {
  return `${length === 0 ? start - 1 : start},${length}`;
}
