import type { Span } from "../hcl/tree.js";

export interface Edit extends Span {
  readonly text: string;
}

/** What may follow something on its line: a comma, and comments. */
const REST_OF_LINE = /(?:[ \t,]|\/\*(?:[^*]|\*(?!\/))*\*\/)*(?:(?:#|\/\/)[^\r\n]*)?(?=\r?\n|$)/y;

export const replace = ({ start, end }: Span, text: string): Edit => ({ start, end, text });

export const insert = (at: number, text: string): Edit => ({ start: at, end: at, text });

/** Applies edits that do not overlap. Insertions at one place keep their order. */
export function splice(text: string, edits: readonly Edit[]): string {
  let result = "";
  let at = 0;
  for (const edit of edits.toSorted((a, b) => a.start - b.start || a.end - b.end)) {
    if (edit.start < at) throw new Error("Two edits of one file overlap.");
    result += text.slice(at, edit.start) + edit.text;
    at = edit.end;
  }
  return result + text.slice(at);
}

/** Where the line ends, if no code follows `offset` on it. */
export function endOfLine(text: string, offset: number): number | undefined {
  REST_OF_LINE.lastIndex = offset;
  const rest = REST_OF_LINE.exec(text);
  return rest ? offset + rest[0].length : undefined;
}

export function startOfLine(text: string, offset: number): number {
  return offset === 0 ? 0 : text.lastIndexOf("\n", offset - 1) + 1;
}

/** Where the comment starts that has the lines directly above an offset to itself. Without one, the offset. */
export function startOfComment(text: string, offset: number): number {
  let start = offset;
  for (let line = startOfLine(text, offset); line > 0 && !text.slice(line, start).trim(); line = start) {
    const above = startOfLine(text, line - 1);
    const isBlockComment = /\*\/\s*$/.test(text.slice(above, line)) && !/^\s*(?:#|\/\/)/.test(text.slice(above, line));
    const first = isBlockComment ? startOfLine(text, text.lastIndexOf("/*", line)) : above;
    if (!/^[ \t]*(?:#|\/\/|\/\*)/.test(text.slice(first, line))) break;
    start = first;
  }
  return start;
}

export function indentAt(text: string, offset: number): string {
  return /^[ \t]*/.exec(text.slice(startOfLine(text, offset), offset))?.[0] ?? "";
}

export function lineAt(text: string, offset: number): number {
  return text.slice(0, offset).split("\n").length;
}

/** Takes something out with its comma, and with its line where nothing else is on it. A comment stays. */
export function remove(text: string, { start, end }: Span): Edit {
  const [trailing = "", lineBreak] = /^[ \t]*,?[ \t]*(\r?\n)?/.exec(text.slice(end)) ?? [];
  const lineStart = startOfLine(text, start);
  const isFirst = /^[ \t]*$/.test(text.slice(lineStart, start));
  if (isFirst) return { start: lineBreak ? lineStart : start, end: end + trailing.length, text: "" };
  const leading = /,?[ \t]*$/.exec(text.slice(lineStart, start))?.[0] ?? "";
  if (trailing.includes(",") && !lineBreak) return { start, end: end + trailing.length, text: "" };
  return { start: start - leading.length, end, text: "" };
}
