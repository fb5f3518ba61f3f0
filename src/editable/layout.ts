import { type Node, parseTree } from "../hcl/tree.js";

/** A line as `terraform fmt` counts them: a heredoc or a long comment belongs to the line on which it starts. */
interface Line {
  indent: number;
  readonly lead: string;
  /** From the `=` on, where the value ends on this line. */
  readonly assignment: string;
  readonly comment: string;
  /** Brackets opened, less those closed. */
  readonly opens: number;
  readonly ending: string;
}

const WHOLE = new Set(["string_lit", "quoted_template", "heredoc_template", "comment"]);
const BRACKETS: Readonly<Record<string, number>> = { "{": 1, "[": 1, "(": 1, "}": -1, "]": -1, ")": -1 };
const graphemes = new Intl.Segmenter();

/** Indents and aligns as `terraform fmt` does. It changes no space inside an expression. */
export function layOut(text: string): string {
  const root = parseTree(text);
  if (!root) return text;
  const lines = linesOf(tokensOf(root), text);
  indent(lines);
  const leads = lines.map((line) => " ".repeat(line.lead ? line.indent : 0) + line.lead);
  const assigned = appendAligned(
    leads,
    lines.map(({ assignment }) => assignment),
  );
  const commented = appendAligned(
    assigned,
    lines.map(({ comment }) => comment),
  );
  const mark = text.startsWith("\uFEFF") ? "\uFEFF" : "";
  return mark + commented.map((line, at) => line + (lines[at]?.ending ?? "")).join("");
}

function tokensOf(node: Node, found: Node[] = []): Node[] {
  const isToken = WHOLE.has(node.type) || node.children.length === 0;
  if (!isToken) for (const child of node.children) tokensOf(child, found);
  else if (node.end > node.start) found.push(node);
  return found;
}

function linesOf(tokens: readonly Node[], text: string): Line[] {
  const lines: Line[] = [];
  let current: Node[] = [];
  let at = 0;
  const breakLines = (until: number): void => {
    for (const [ending] of text.slice(at, until).matchAll(/\r?\n/g)) {
      lines.push(toLine(current, text, ending));
      current = [];
    }
  };
  for (const token of tokens) {
    breakLines(token.start);
    // The grammar counts a carriage return as part of a comment.
    at = text[token.end - 1] === "\r" ? token.end - 1 : token.end;
    current.push({ ...token, end: at });
  }
  breakLines(text.length);
  return [...lines, toLine(current, text, "")];
}

function toLine(tokens: readonly Node[], text: string, ending: string): Line {
  const written = (some: readonly Node[]): string => text.slice(some[0]?.start ?? 0, some.at(-1)?.end ?? 0);
  const opened = (some: readonly Node[]): number => some.reduce((sum, { type }) => sum + (BRACKETS[type] ?? 0), 0);
  const hasComment = tokens.length > 1 && /^(?:#|\/\/)/.test(written(tokens.slice(-1)));
  const code = hasComment ? tokens.slice(0, -1) : tokens;
  const equals = code.findIndex(({ type }) => type === "=");
  const split = equals > 0 && opened(code.slice(equals)) === 0 ? equals : code.length;
  const lead = written(code.slice(0, split));
  const gap = text.slice(code[equals - 1]?.end ?? 0, code[equals]?.start ?? 0);
  return {
    indent: 0,
    // A value that has come to span lines is no longer aligned with its neighbours.
    lead:
      equals > 0 && split > equals && gap !== " "
        ? `${written(code.slice(0, equals))} ${written(code.slice(equals))}`
        : lead,
    assignment: written(code.slice(split)),
    comment: hasComment ? written(tokens.slice(-1)) : "",
    opens: opened(code),
    ending,
  };
}

/** A line that opens brackets indents what follows by one level, however many it opens. */
function indent(lines: readonly Line[]): void {
  const levels: number[] = [];
  for (const line of lines) {
    for (let closed = -line.opens; closed > 0 && levels.length > 0;) {
      const open = levels.pop() ?? 0;
      if (open > closed) levels.push(open - closed);
      closed -= open;
    }
    line.indent = 2 * levels.length;
    if (line.opens > 0) levels.push(line.opens);
  }
}

/** Adds each line's cell, in one column for every run of lines that have one. */
function appendAligned(lines: readonly string[], cells: readonly string[]): string[] {
  const result: string[] = [];
  while (result.length < lines.length) {
    const first = result.length;
    let end = first;
    while (cells[end]) end++;
    const run = lines.slice(first, end);
    const column = Math.max(...run.map(widthOf)) + 1;
    result.push(...run.map((line, at) => line + " ".repeat(column - widthOf(line)) + (cells[first + at] ?? "")));
    if (end < lines.length) result.push(lines[end] ?? "");
  }
  return result;
}

function widthOf(text: string): number {
  return /^[ -~]*$/.test(text) ? text.length : [...graphemes.segment(text)].length;
}
