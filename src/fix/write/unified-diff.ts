import { type StructuredPatchHunk, structuredPatch } from "diff";
import { redact } from "../../base/text/redact.js";
import type { FileChange } from "./write-files.js";

/** A line that sets a secret, even one that the state holds in another form. */
const SETS_SECRET = /(?:secret|password|token|private_key|api_key)\w*"?\s*=[^"]*"/i;

/** A secret this long is no word that HCL has by chance. */
const UNMISTAKABLE = 12;

/** Masks the secrets that a configuration spells out. */
export function maskSecrets(hcl: string, secrets: readonly string[]): string {
  const outside = redact(
    hcl,
    secrets.filter(({ length }) => length >= UNMISTAKABLE),
  );
  return outside.replace(/"(?:[^"\\\n]|\\.)*"/g, (quoted) =>
    secrets.includes(quoted.slice(1, -1)) ? redact(quoted, secrets) : quoted,
  );
}

/** For `patch -p1`. It shows less context where a secret is near, and masks one that is on a changed line. */
export function unifiedDiff(change: FileChange, secrets: readonly string[]): { diff: string; isMasked: boolean } {
  const { name, before, after } = change;
  const showsSecret = (line: string): boolean =>
    line.startsWith(" ") && (SETS_SECRET.test(line) || maskSecrets(line, secrets) !== line);
  let hunks: StructuredPatchHunk[] = [];
  for (const context of [3, 2, 1, 0]) {
    ({ hunks } = structuredPatch(name, name, before ?? "", after, "", "", { context }));
    if (!hunks.some(({ lines }) => lines.some(showsSecret))) break;
  }
  // `patch` reads a name up to its first space, unless a tab ends it.
  const ending = name.includes(" ") ? "\t" : "";
  const header = [`--- ${before === undefined ? "/dev/null" : `a/${name}${ending}`}`, `+++ b/${name}${ending}`];
  const body = hunks.flatMap((hunk) => [
    `@@ -${range(hunk.oldStart, hunk.oldLines)} +${range(hunk.newStart, hunk.newLines)} @@`,
    ...hunk.lines,
  ]);
  const masked = body.map((line) => maskSecrets(line, secrets));
  return { diff: `${[...header, ...masked].join("\n")}\n`, isMasked: masked.some((line, at) => line !== body[at]) };
}

/** An empty range is named by the line before it. */
function range(start: number, length: number): string {
  return `${length === 0 ? start - 1 : start},${length}`;
}
