// Writes converted attributes into the text of a block, and changes as little of that text as it can. An attribute
// takes the position of the first old part (argument or nested block) that it is made from. An argument that needs no
// change is not touched, and an attribute that comes from no old part is added after the last argument.
//
//   value   = var.ip   # The origin
//   proxied = true
//   ->
//   content = var.ip   # The origin
//   proxied = true
//   ttl     = 1
import { groupBy } from "../../base/group-by.js";
import type { ParsedBlock } from "../../editable/edit-block.js";
import {
  endOfLineIfNoCodeFollows,
  indentAt,
  insertAt,
  removeSpan,
  replaceSpan,
  type TextEdit,
} from "../../editable/edits.js";
import { formatHcl } from "../../editable/layout.js";
import { deeperIndent, renderOnOneLine, renderWithComments } from "../../editable/render.js";
import type { Term } from "../../editable/term.js";
import type { Block } from "../../hcl/syntax.js";
import type { Span } from "../../hcl/tree.js";
import { hclKey } from "../../hcl/write-hcl.js";
import type { NewAttribute } from "./body-to-attributes.js";
import type { SourcePart } from "./read-body.js";

/** Returns the edits that replace `oldParts` of a block with `attributes`. */
export function editsForAttributes(
  { text: source, syntax }: ParsedBlock,
  oldParts: readonly SourcePart[],
  attributes: readonly NewAttribute[],
): TextEdit[] {
  const indent = indentOfParts(source, syntax, oldParts);
  // A part's `origin` is the index of the old part that it comes from, and survives every renaming.
  const oldPartByOrigin = new Map(oldParts.map((oldPart) => [oldPart.part.origin, oldPart]));
  const firstOldPartOf = ({ parts }: NewAttribute): SourcePart | undefined =>
    parts.map(({ origin }) => oldPartByOrigin.get(origin)).find(Boolean);
  const attributesByOldPart = groupBy(attributes, firstOldPartOf);
  const usedOrigins = new Set(attributes.flatMap(({ parts }) => parts.map(({ origin }) => origin)));

  const edits = oldParts.flatMap((oldPart): TextEdit[] => {
    const replacements = attributesByOldPart.get(oldPart);
    if (replacements) return replacePart(oldPart, replacements, indent);
    // The comments of a part that moved have moved with that part. The comment above a dropped argument stays, because
    // it may be about the next arguments too. Only an argument's node has a `key`.
    const isDroppedArgument = "key" in oldPart.node && !usedOrigins.has(oldPart.part.origin);
    return [removePart(source, isDroppedArgument ? oldPart.span : oldPart.spanWithComments)];
  });
  // These attributes come from no old part, as a default such as `ttl = 1` does.
  const additions = attributesByOldPart.get(undefined);
  if (additions) edits.push(appendLines(source, syntax, renderAttributes(additions, indent), indent));
  return resolveOverlaps(edits);
}

/** Returns the text of a new top-level block. `metaArgumentLines`, such as `count = 2`, get a paragraph at its top. */
export function newBlockText(
  header: string,
  metaArgumentLines: readonly string[],
  attributes: readonly NewAttribute[],
): string {
  const attributeLines = attributes.map((attribute) => renderAttribute(attribute, "  "));
  const paragraphs = [metaArgumentLines, attributeLines]
    .filter((lines) => lines.length > 0)
    .map((lines) => lines.map((line) => `  ${line}\n`).join(""));
  return `${header} {\n${paragraphs.join("\n")}}`;
}

/**
 * Returns the edits that write `attributes` in place of one old part. If an argument keeps its value, at most its name
 * is edited.
 */
function replacePart(
  { part, node, spanWithComments }: SourcePart,
  attributes: readonly [NewAttribute, ...NewAttribute[]],
  indent: string,
): TextEdit[] {
  const [{ name, term }] = attributes;
  const keepsValue = attributes.length === 1 && "key" in node && renderOnOneLine(term) === node.value.text;
  if (!keepsValue) return [replaceSpan(spanWithComments, renderAttributes(attributes, indent))];
  return name === part.name ? [] : [replaceSpan(node.key, name)];
}

/** Returns the indentation of the first part, or one level more than the block's if no part has its own line. */
function indentOfParts(source: string, syntax: Block, [first]: readonly SourcePart[]): string {
  const isOnOwnLine = first && source.slice(syntax.open, first.span.start).includes("\n");
  return isOnOwnLine ? indentAt(source, first.span.start) : deeperIndent(indentAt(source, syntax.start));
}

function renderAttributes(attributes: readonly NewAttribute[], indent: string): string {
  return attributes.map((attribute) => formatLines(renderAttribute(attribute, indent), indent)).join(`\n${indent}`);
}

function renderAttribute({ name, term }: NewAttribute, indent: string): string {
  return renderWithComments(`${hclKey(name)} = `, withoutLeadingEmptyLines(term), "", indent);
}

/**
 * The empty lines above a part stay in the text when the part is replaced, so they must not be written a second time. A
 * term is an attribute's value before its layout. A "noted" term has comments, in which "" is an empty line.
 */
function withoutLeadingEmptyLines(term: Term): Term {
  if (term.kind !== "noted") return term;
  const { above = [] } = term.comments;
  const firstComment = above.findIndex(Boolean);
  return { ...term, comments: { ...term.comments, above: firstComment === -1 ? [] : above.slice(firstComment) } };
}

/**
 * Lays out an attribute of several lines as `terraform fmt` would, even if the rest of its block is not formatted. An
 * attribute with an indentation other than the usual two spaces is left as it is.
 */
function formatLines(hcl: string, indent: string): string {
  if (!hcl.includes("\n") || indent !== "  ") return hcl;
  // The attribute is put into a dummy block, so that the formatter indents it by one level.
  return formatHcl(`x {\n  ${hcl}\n}`).slice("x {\n  ".length, -"\n}".length);
}

/** Removes a part, and the empty line next to it if that would no longer separate two parts. */
function removePart(source: string, span: Span): TextEdit {
  const edit = removeSpan(source, span);
  const textBefore = source.slice(edit.start - 2, edit.start);
  const wouldStartWithEmptyLine = textBefore === "{\n" && source[edit.end] === "\n";
  if (wouldStartWithEmptyLine) return { ...edit, end: edit.end + 1 };

  const hasEmptyLineAbove = textBefore === "\n\n";
  const isLastOfParagraph = /^[ \t]*(?:\n|\})/.test(source.slice(edit.end));
  return hasEmptyLineAbove && isLastOfParagraph ? { ...edit, start: edit.start - 1 } : edit;
}

/** Adds lines after the last argument other than `depends_on`, which is normally before any `lifecycle` block. */
function appendLines(source: string, syntax: Block, hcl: string, indent: string): TextEdit {
  const lastArgument = syntax.members.findLast(({ name }) => name !== "depends_on");
  const offset = endOfLineIfNoCodeFollows(source, lastArgument?.end ?? syntax.open + 1) ?? syntax.end - 1;
  return insertAt(offset, `\n${indent}${hcl}`);
}

/**
 * Sorts the edits, and makes each start after the one before it. Two removals can both include the empty line between
 * them, and `appendLines` can insert into a line that is removed.
 */
function resolveOverlaps(edits: readonly TextEdit[]): TextEdit[] {
  const resolved: TextEdit[] = [];
  let previousEnd = 0;
  for (const edit of edits.toSorted((a, b) => a.start - b.start || a.end - b.end)) {
    const insertsIntoRemovedLine = edit.start === edit.end && edit.start < previousEnd;
    // The insertion moves to the start of the next line, so its line break moves from its start to its end.
    const moved = insertsIntoRemovedLine
      ? insertAt(previousEnd, `${edit.text.slice(1)}\n`)
      : { ...edit, start: Math.max(edit.start, previousEnd) };
    resolved.push(moved);
    previousEnd = Math.max(previousEnd, moved.end);
  }
  return resolved;
}
