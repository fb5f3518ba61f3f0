// Edits of HCL text by offset, and the functions that find lines, comments and indentation for such edits. For example,
// `{ start: 6, end: 7, text: "300" }` turns `ttl = 1` into `ttl = 300`. `tfmend fix` edits text, and does not print a
// syntax tree, so that everything else in the user's files stays as it is.
import type { Span } from "../hcl/tree.js";

/** Replaces the text from `start` to `end` with `text`. For an insertion the two offsets are equal. */
export interface TextEdit extends Span {
  readonly text: string;
}

/** Matches the rest of a line if that has only spaces, commas and comments. */
const REST_OF_LINE = /(?:[ \t,]|\/\*(?:[^*]|\*(?!\/))*\*\/)*(?:(?:#|\/\/)[^\r\n]*)?(?=\r?\n|$)/y;

export const replaceSpan = ({ start, end }: Span, text: string): TextEdit => ({ start, end, text });

export const insertAt = (offset: number, text: string): TextEdit => ({ start: offset, end: offset, text });

/**
 * Returns the edit that removes a member, an element or a block together with its comma. Its line is removed too, if
 * nothing else is on it. A comment is never removed.
 *
 *   [ttl, tags]
 *   ->
 *   [tags]
 */
export function removeSpan(text: string, { start, end }: Span): TextEdit {
  const [separatorAfter = "", lineBreak] = /^[ \t]*,?[ \t]*(\r?\n)?/.exec(text.slice(end)) ?? [];
  const endOfSeparator = end + separatorAfter.length;
  const lineStart = startOfLine(text, start);
  const textBefore = text.slice(lineStart, start);

  const isFirstOnLine = /^[ \t]*$/.test(textBefore);
  if (isFirstOnLine) return { start: lineBreak ? lineStart : start, end: endOfSeparator, text: "" };
  if (separatorAfter.includes(",") && !lineBreak) return { start, end: endOfSeparator, text: "" };

  // No comma follows the span, or the span ends its line. So the comma before the span is removed.
  const separatorBefore = /,?[ \t]*$/.exec(textBefore)?.[0] ?? "";
  return { start: start - separatorBefore.length, end, text: "" };
}

/** Returns the text with the edits applied. They must not overlap. Insertions at the same offset keep their order. */
export function applyEdits(text: string, edits: readonly TextEdit[]): string {
  let result = "";
  let offset = 0;
  for (const edit of edits.toSorted((a, b) => a.start - b.start || a.end - b.end)) {
    if (edit.start < offset) throw new Error("Two edits of one file overlap.");
    result += text.slice(offset, edit.start) + edit.text;
    offset = edit.end;
  }
  return result + text.slice(offset);
}

/** Returns the offset at which the line ends, or undefined if more than commas and comments follow `offset` on it. */
export function endOfLineIfNoCodeFollows(text: string, offset: number): number | undefined {
  REST_OF_LINE.lastIndex = offset;
  const rest = REST_OF_LINE.exec(text);
  return rest ? offset + rest[0].length : undefined;
}

export function startOfLine(text: string, offset: number): number {
  return offset === 0 ? 0 : text.lastIndexOf("\n", offset - 1) + 1;
}

/** Returns the start of the comment lines directly above an offset. If there are none, it returns the offset. */
export function startOfComment(text: string, offset: number): number {
  let lineStart = startOfLine(text, offset);
  const followsCode = text.slice(lineStart, offset).trim() !== "";
  if (followsCode) return offset;

  let start = offset;
  while (lineStart > 0) {
    const commentStart = startOfOneCommentAbove(text, lineStart);
    if (commentStart === undefined) break;
    start = commentStart;
    lineStart = commentStart;
  }
  return start;
}

/**
 * Returns the start of the comment that ends on the line above. Returns undefined if there is no such comment, or if it
 * follows code on its line.
 */
function startOfOneCommentAbove(text: string, lineStart: number): number | undefined {
  const startOfLineAbove = startOfLine(text, lineStart - 1);
  const lineAbove = text.slice(startOfLineAbove, lineStart);
  const endsBlockComment = /\*\/\s*$/.test(lineAbove) && !/^\s*(?:#|\/\/)/.test(lineAbove);
  const start = endsBlockComment ? startOfLine(text, text.lastIndexOf("/*", lineStart)) : startOfLineAbove;
  const isComment = /^[ \t]*(?:#|\/\/|\/\*)/.test(text.slice(start, lineStart));
  return isComment ? start : undefined;
}

/** Returns the spaces and tabs at the start of the line that an offset is on. */
export function indentAt(text: string, offset: number): string {
  return /^[ \t]*/.exec(text.slice(startOfLine(text, offset), offset))?.[0] ?? "";
}

/** Returns the number of the line that an offset is on. The first line is 1. */
export function lineNumberAt(text: string, offset: number): number {
  return text.slice(0, offset).split("\n").length;
}
