// A term is an expression that `tfmend fix` is about to write, as a tree. This file turns a term into HCL text. A term
// goes on one line if it is short and simple, as `[{ id = var.a }]` is. Otherwise it gets several:
//
//   [
//     { id = var.a },
//     { id = var.b },
//   ]
//
// Three kinds of term need a word: "noted" is a term with comments, "keyed" is a lookup in a table, and "mixed" is
// pieces of HCL with terms between them.
import { isSpread, type Term } from "./term.js";

/** A term goes on one line only if it fits into this many columns, together with its indentation. */
const MAX_WIDTH = 100;
const ENDS_WITH_HEREDOC = /<<-?([\w-]+)\r?\n[^]*\n\s*\1$/;

/** A member of an object, an item of a list, or an argument of a call. A member's prefix is `key = `. */
interface Item {
  readonly prefix: string;
  readonly term: Term;
}

/** The brackets around some items, and what ends each item if it has its own line. */
interface Brackets {
  readonly open: string;
  readonly close: string;
  readonly itemEnd: string;
}

const OBJECT_BRACKETS: Brackets = { open: "{ ", close: " }", itemEnd: "" };
const LIST_BRACKETS: Brackets = { open: "[", close: "]", itemEnd: "," };

/** Returns a term on one line, without its comments. Line breaks inside the user's own expressions stay. */
export function renderOnOneLine(term: Term): string {
  return renderByKind(term, undefined);
}

/** Returns a term on as many lines as it needs. `indent` is the indentation of the line on which it will start. */
export function renderTerm(term: Term, indent: string): string {
  if (needsSeveralLines(term)) return renderByKind(term, indent);
  const line = renderOnOneLine(term);
  const fitsOnLine = indent.length + line.length <= MAX_WIDTH && !line.includes("\n");
  return fitsOnLine ? line : renderByKind(term, indent);
}

/** Returns the indentation one level further in: by a tab if it has tabs, and otherwise by two spaces. */
export function deeperIndent(indent: string): string {
  return indent + (indent.includes("\t") ? "\t" : "  ");
}

/**
 * Returns a term between a prefix such as `ttl = ` and a suffix such as `,`, with its comments above and beside it. The
 * first line is not indented, and the last has no line break.
 */
export function renderWithComments(prefix: string, term: Term, suffix: string, indent: string): string {
  const { above = [], beside = "" } = term.kind === "noted" ? term.comments : {};
  const hcl = renderTerm(term, indent);
  const code = prefix + (suffix ? withLineBreakAfterHeredoc(hcl) : hcl) + suffix;
  const lines = [...above, beside ? `${code} ${beside}` : code];
  return lines.map((line, index) => (index > 0 && line ? indent + line : line)).join("\n");
}

/** Whether a term gets several lines however short it is, as a list of two objects or an item with a comment does. */
function needsSeveralLines(term: Term): boolean {
  switch (term.kind) {
    case "list": {
      const hasSeveralComplexItems = term.items.length > 1 && term.items.some(({ kind }) => kind !== "text");
      return hasSeveralComplexItems || term.items.some(needsSeveralLines);
    }
    case "object":
      return term.isMultiLine === true || term.members.some(([, value]) => needsSeveralLines(value));
    case "call":
      return term.arguments.some(needsSeveralLines);
    case "mixed":
      return term.parts.some((part) => typeof part !== "string" && needsSeveralLines(part));
    case "noted":
      return true;
    case "text":
    case "keyed":
      return false;
  }
}

/** Use this if more code follows, because the end marker of a heredoc must be alone on its line. */
function withLineBreakAfterHeredoc(hcl: string): string {
  return ENDS_WITH_HEREDOC.test(hcl) ? `${hcl}\n` : hcl;
}

/** Here and below, an undefined `indent` means that everything goes on one line. */
function renderByKind(term: Term, indent: string | undefined): string {
  const renderInner = (inner: Term): string =>
    indent === undefined ? renderOnOneLine(inner) : renderTerm(inner, indent);
  switch (term.kind) {
    case "text":
      return term.hcl;
    case "noted":
      return renderInner(term.term);
    case "mixed":
      return term.parts
        .map((part) => (typeof part === "string" ? part : withLineBreakAfterHeredoc(renderInner(part))))
        .join("");
    case "object": {
      if (term.members.length === 0 && !term.closingComments?.length) return "{}";
      const items = term.members.map(([key, value]) => ({ prefix: `${key.hcl} = `, term: value }));
      return renderInBrackets(OBJECT_BRACKETS, items, indent, term.closingComments);
    }
    case "keyed": {
      const table = renderInner(term.table);
      if (term.otherwise === undefined) return `${table}[${term.key}]`;
      return `lookup(${table}, ${term.key}, ${term.otherwise})`;
    }
    case "call":
      return renderInBrackets({ open: `${term.name}(`, close: ")", itemEnd: "," }, term.arguments.map(toItem), indent);
    case "list":
      return renderList(term.items, indent);
  }
}

function toItem(term: Term): Item {
  return { prefix: "", term };
}

/**
 * A spread item, such as `var.more`, stands for all of its elements. HCL has no syntax for that inside a list, so the
 * list becomes `concat(["a"], var.more)`.
 */
function renderList(items: readonly Term[], indent: string | undefined): string {
  if (!items.some(isSpread)) return renderInBrackets(LIST_BRACKETS, items.map(toItem), indent);
  const lists = listsToConcatenate(items);
  const [first] = lists;
  // A single list needs no `concat`, unless it has comments: those are written only between brackets.
  if (first && lists.length === 1 && first.kind !== "noted") return renderByKind(first, indent);
  return renderByKind({ kind: "call", name: "concat", arguments: lists }, indent);
}

/** Returns each spread item as it is, and each run of ordinary items between them as one list. */
function listsToConcatenate(items: readonly Term[]): Term[] {
  const lists: Term[] = [];
  for (const item of items) {
    const last = lists.at(-1);
    if (isSpread(item)) lists.push(item);
    else if (last?.kind === "list") lists[lists.length - 1] = { kind: "list", items: [...last.items, item] };
    else lists.push({ kind: "list", items: [item] });
  }
  return lists;
}

function renderInBrackets(
  { open, close, itemEnd }: Brackets,
  items: readonly Item[],
  indent: string | undefined,
  commentsAtEnd: readonly string[] = [],
): string {
  if (indent === undefined || items.length + commentsAtEnd.length === 0) {
    const itemTexts = items.map(({ prefix, term }) => prefix + withLineBreakAfterHeredoc(renderOnOneLine(term)));
    return `${open}${itemTexts.join(", ")}${close}`;
  }
  const innerIndent = deeperIndent(indent);
  const itemTexts = items.map(({ prefix, term }) => renderWithComments(prefix, term, itemEnd, innerIndent));
  // An empty line is not indented, and is dropped if it comes directly after the opening bracket.
  const startsWithEmptyLine = (hcl: string): boolean => hcl === "" || hcl.startsWith("\n");
  const indented = [...itemTexts, ...commentsAtEnd].map((hcl) => (startsWithEmptyLine(hcl) ? hcl : innerIndent + hcl));
  const body = indented.join("\n").replace(/^\n+/, "");
  return `${open.trim()}\n${body}\n${indent}${close.trim()}`;
}
