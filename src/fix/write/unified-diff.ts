// Makes the diff that `tfmend fix` prints for one file. `patch -p1` can apply it. A secret on a changed line is masked,
// and a secret near a change is left out by showing fewer unchanged lines.
//
//   --- a/main.tf
//   +++ b/main.tf
//   @@ -1,1 +1,1 @@
//   -ttl = 1
//   +ttl = 300
import { maskSecrets } from "../../editable/mask-secrets.js";
import type { FileChange } from "../../editable/write-files.js";
import { diffLines } from "./line-diff.js";

/** Matches a line such as `tunnel_secret = "..."`. It finds a secret even if the state holds it in another form. */
const SETS_SECRET = /(?:secret|password|token|private_key|api_key)\w*"?\s*=[^"]*"/i;

/** A run of changed lines with the unchanged lines around it. Each line starts with " ", "-" or "+". */
interface Hunk {
  /** The number of the hunk's first line in the old text. The file's first line is 1. */
  readonly oldStart: number;
  readonly newStart: number;
  readonly lines: string[];
}

/** Returns the diff. `isMasked` says that a secret on a changed line was masked, so that `patch` cannot apply it. */
export function unifiedDiff(change: FileChange, secrets: readonly string[]): { diff: string; isMasked: boolean } {
  const body = renderWithSafeContext(diffLines(change.before ?? "", change.after), secrets);
  const maskedBody = body.map((line) => maskSecrets(line, secrets));
  const isMasked = maskedBody.some((line, index) => line !== body[index]);
  return { diff: `${[...headerLines(change), ...maskedBody].join("\n")}\n`, isMasked };
}

function headerLines({ name, before }: FileChange): string[] {
  // `patch` reads a name only up to its first space, unless a tab ends the name.
  const terminatedName = name.includes(" ") ? `${name}\t` : name;
  const oldFile = before === undefined ? "/dev/null" : `a/${terminatedName}`;
  return [`--- ${oldFile}`, `+++ b/${terminatedName}`];
}

/** Renders the hunks with three unchanged lines around each change, or with fewer if one of those shows a secret. */
function renderWithSafeContext(lines: readonly string[], secrets: readonly string[]): string[] {
  const isContextWithSecret = (line: string): boolean =>
    line.startsWith(" ") && (SETS_SECRET.test(line) || maskSecrets(line, secrets) !== line);
  for (const contextLines of [3, 2, 1]) {
    const body = findHunks(lines, contextLines).flatMap(renderHunk);
    if (!body.some(isContextWithSecret)) return body;
  }
  return findHunks(lines, 0).flatMap(renderHunk);
}

function findHunks(lines: readonly string[], contextLines: number): Hunk[] {
  const isNearChange = (index: number): boolean =>
    lines.slice(Math.max(index - contextLines, 0), index + contextLines + 1).some((line) => !line.startsWith(" "));
  const hunks: Hunk[] = [];
  let oldLineNumber = 1;
  let newLineNumber = 1;
  for (const [index, line] of lines.entries()) {
    if (isNearChange(index)) {
      const startsHunk = index === 0 || !isNearChange(index - 1);
      if (startsHunk) hunks.push({ oldStart: oldLineNumber, newStart: newLineNumber, lines: [] });
      hunks.at(-1)?.lines.push(line);
    }
    if (!line.startsWith("+")) oldLineNumber++;
    if (!line.startsWith("-")) newLineNumber++;
  }
  return hunks;
}

/** Returns a header such as `@@ -1,3 +1,4 @@`, and then the hunk's lines without their line feeds. */
function renderHunk({ oldStart, newStart, lines }: Hunk): string[] {
  const oldLength = lines.filter((line) => !line.startsWith("+")).length;
  const newLength = lines.filter((line) => !line.startsWith("-")).length;
  const body = lines.flatMap((line) =>
    line.endsWith("\n") ? [line.slice(0, -1)] : [line, "\\ No newline at end of file"],
  );
  return [`@@ -${formatRange(oldStart, oldLength)} +${formatRange(newStart, newLength)} @@`, ...body];
}

/** In a unified diff, an empty range has the number of the line before it. */
function formatRange(start: number, length: number): string {
  return `${length === 0 ? start - 1 : start},${length}`;
}
