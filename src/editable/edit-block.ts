// The edits that the passes of `tfmend fix` make inside a block. They find, set and remove the value at a path, such as
// `["settings", "ipv4_only"]` in `settings = { ipv4_only = true }`. Each edit changes as little text as it can, so that
// the user's comments and layout stay.
//
// A member is a `name = value` in a block or an object. A term is a new value whose layout has not been chosen yet.
import type { Path } from "../base/json.js";
import { type Block, type Expression, type Member, memberOf } from "../hcl/syntax.js";
import { hclKey } from "../hcl/write-hcl.js";
import type { EditableBlock } from "./editable-block.js";
import {
  endOfLineIfNoCodeFollows,
  indentAt,
  insertAt,
  removeSpan,
  replaceSpan,
  startOfLine,
  type TextEdit,
} from "./edits.js";
import { deeperIndent, renderOnOneLine, renderTerm } from "./render.js";
import { objectTerm, type Term, textTerm } from "./term.js";

/** A block's syntax, with the text that its offsets refer to. */
export interface ParsedBlock {
  readonly text: string;
  readonly syntax: Block;
}

/** Something that can have `name = value` members: a block, or an expression that is an object. */
type Container = Block | Expression;

/** What a block has at a path. The examples are for the path `["settings", "ipv4_only"]`. */
export type FindValueResult =
  /** The value is written out: `settings = { ipv4_only = true }`. An element of a list has no `member`. */
  | { readonly kind: "set"; readonly value: Expression; readonly member: Member | undefined }
  /**
   * The value is missing, and can be added. For `settings = {}` or `settings = null`, the container is that expression
   * and the missing names are `["ipv4_only"]`. Without `settings`, it is the block and both names are missing.
   */
  | { readonly kind: "unset"; readonly container: Container; readonly missingNames: readonly string[] }
  /** The path leads into HCL that cannot be edited in part. For `settings = var.settings`, that is `var.settings`. */
  | { readonly kind: "computed"; readonly source: string };

/** Returns what a block has at a path. A nested block counts as computed, because only arguments are edited here. */
export function findValue(block: ParsedBlock, path: Path): FindValueResult {
  const nested = block.syntax.blocks.find((inner) => nameOfNestedBlock(inner) === path[0]);
  if (nested) return { kind: "computed", source: block.text.slice(nested.start, nested.open).trim() };

  let current: Container = block.syntax;
  let member: Member | undefined;
  for (const [depth, step] of path.entries()) {
    member = typeof step === "string" ? memberOf(current, step) : undefined;
    const next: Expression | undefined = typeof step === "number" ? elementAt(current, step) : member?.value;
    if (!next) return resultForMissingPath(current, path.slice(depth));
    current = next;
  }
  // Only an empty path ends at the block itself.
  return isBlock(current) ? { kind: "computed", source: "" } : { kind: "set", value: current, member };
}

/** Returns "rules" for both `rules { }` and `dynamic "rules" { }`. */
function nameOfNestedBlock({ type, labels }: Block): string | undefined {
  return type === "dynamic" ? labels[0]?.name : type;
}

function isBlock(container: Container): container is Block {
  return "open" in container;
}

function elementAt(container: Container, index: number): Expression | undefined {
  return isBlock(container) ? undefined : container.elements?.[index];
}

/**
 * A missing path can be added if it has no list index, and if the container is null or is written out. A key such as
 * `(var.name)` could be the missing name, so the container must have no such key.
 */
function resultForMissingPath(container: Container, missingPath: Path): FindValueResult {
  const source = isBlock(container) ? "" : container.text;
  const canGainMember = source === "null" || container.members?.every(({ name }) => name !== undefined) === true;
  if (canGainMember && missingPath.every((step) => typeof step === "string"))
    return { kind: "unset", container, missingNames: missingPath };
  return { kind: "computed", source };
}

/**
 * Returns the edits that set the value at a path, or undefined if the path leads into a computed expression.
 *
 *   settings = null
 *   ->
 *   settings = { ipv4_only = true }
 */
export function setValue(block: ParsedBlock, path: Path, term: Term): TextEdit[] | undefined {
  const atPath = findValue(block, path);
  if (atPath.kind === "computed") return undefined;
  if (atPath.kind === "set") return [replaceExpression(block.text, atPath.value, term)];

  const { container, missingNames } = atPath;
  if (!isBlock(container) && hasNoMemberOrComment(container))
    return [replaceExpression(block.text, container, nestInObjects(missingNames, term))];
  const [name = "", ...innerNames] = missingNames;
  return addMember(block.text, container, hclKey(name), nestInObjects(innerNames, term));
}

/** Whether an expression is `null` or `{}`, and can be replaced whole. Every kind of comment starts with `#` or `/`. */
function hasNoMemberOrComment(expression: Expression): boolean {
  return !expression.members?.length && !/[#/]/.test(expression.text);
}

function replaceExpression(source: string, expression: Expression, term: Term): TextEdit {
  return replaceSpan(expression, renderTerm(term, indentAt(source, expression.start)));
}

/** Returns `{ a = { b = TERM } }` for the names `a` and `b`. */
function nestInObjects(names: readonly string[], term: Term): Term {
  return names.reduceRight((inner, name) => objectTerm({ [name]: inner }), term);
}

/**
 * Returns the edits that remove the value at a path, or undefined if it is computed or is an element of a list.
 *
 *   settings = { ipv4_only = true, ipv6_only = false }
 *   ->
 *   settings = { ipv6_only = false }
 */
export function unsetValue(block: ParsedBlock, path: Path): TextEdit[] | undefined {
  const atPath = findValue(block, path);
  if (atPath.kind === "unset") return [];
  if (atPath.kind === "computed" || !atPath.member) return undefined;
  return [removeSpan(block.text, atPath.member)];
}

/**
 * Returns the edits that insert an element at an index of a list. In a list of several lines, it gets its own line.
 *
 *   ["a", "c"]
 *   ->
 *   ["a", "b", "c"]
 */
export function addElement(source: string, list: Expression, index: number, element: Term): TextEdit[] {
  const previous = list.elements?.[index - 1];
  const next = list.elements?.[index];
  const offset = previous?.end ?? list.start + 1;
  const lineEnd = endOfLineIfNoCodeFollows(source, offset);
  if (lineEnd === undefined) {
    if (previous) return [insertAt(offset, `, ${renderOnOneLine(element)}`)];
    return [insertAt(offset, next ? `${renderOnOneLine(element)}, ` : renderOnOneLine(element))];
  }

  const neighbour = previous ?? next;
  const indent = neighbour ? indentAt(source, neighbour.start) : deeperIndent(indentAt(source, list.start));
  const newLine = insertAt(lineEnd, `\n${indent}${renderTerm(element, indent)},`);
  const needsComma = previous !== undefined && !startsWithComma(source.slice(offset));
  return needsComma ? [insertAt(offset, ","), newLine] : [newLine];
}

/** Whether a comma comes first, apart from white space and block comments. */
function startsWithComma(hcl: string): boolean {
  return /^(?:\s|\/\*[^]*?\*\/)*,/.test(hcl);
}

/**
 * Returns the edits that add `key = term` at the end of a block or an object.
 *
 *   content = var.origin
 *   ->
 *   content = var.origin
 *   ttl     = 1
 */
export function addMember(source: string, container: Container, key: string, term: Term): TextEdit[] {
  const lastMember = container.members?.at(-1);
  const openingBrace = isBlock(container) ? container.open : container.start;
  const lineEnd = endOfLineIfNoCodeFollows(source, lastMember?.end ?? openingBrace + 1);
  if (lineEnd === undefined) {
    if (isBlock(container)) return [addToOneLineBlock(source, container, key, term)];
    return [addToOneLineObject(source, container, key, term)];
  }
  const indent = lastMember ? indentAt(source, lastMember.start) : deeperIndent(indentAt(source, container.start));
  return [insertAt(lineEnd, newMemberLine(source, lastMember, indent, key, renderTerm(term, indent)))];
}

/**
 * HCL allows only one argument in a block that is on one line, so each argument gets its own line.
 *
 *   lifecycle { prevent_destroy = true }
 *   ->
 *   lifecycle {
 *     prevent_destroy = true
 *     ignore_changes = []
 *   }
 */
function addToOneLineBlock(source: string, block: Block, key: string, term: Term): TextEdit {
  const outerIndent = indentAt(source, block.start);
  const innerIndent = deeperIndent(outerIndent);
  const body = { start: block.open + 1, end: block.end - 1 };
  const existing = source.slice(body.start, body.end).trim();
  const lines = [existing, `${key} = ${renderTerm(term, innerIndent)}`].filter(Boolean);
  return replaceSpan(body, `\n${lines.map((line) => `${innerIndent}${line}\n`).join("")}${outerIndent}`);
}

/**
 * Adds a member to an object on one line. If the object becomes too long, each member gets its own line. An object with
 * a comment or with unusual spacing always stays on its line, because rendering it again would lose those.
 *
 *   { ipv4_only = true }
 *   ->
 *   { ipv4_only = true, ipv6_only = false }
 */
function addToOneLineObject(source: string, expression: Expression, key: string, term: Term): TextEdit {
  const { members = [] } = expression;
  const memberTerms = members.map(
    (member) => [textTerm(source.slice(member.key.start, member.key.end)), textTerm(member.value.text)] as const,
  );
  const rendersAsWritten = renderOnOneLine({ kind: "object", members: memberTerms }) === expression.text;
  if (rendersAsWritten)
    return replaceExpression(source, expression, { kind: "object", members: [...memberTerms, [textTerm(key), term]] });

  const lastMember = members.at(-1);
  const newMember = `${key} = ${renderOnOneLine(term)}`;
  return lastMember ? insertAt(lastMember.end, `, ${newMember}`) : insertAt(expression.start + 1, ` ${newMember}`);
}

/**
 * Returns a line break and `key = value`, with its `=` under that of the member above. If the key is too long for that,
 * an empty line comes first, so that `terraform fmt` does not move the `=` of the lines above.
 */
function newMemberLine(source: string, above: Member | undefined, indent: string, key: string, value: string): string {
  const unalignedLine = `\n${indent}${key} = ${value}`;
  if (!above || value.includes("\n") || !isAlignedByFmt(above.value)) return unalignedLine;

  const keyWidth = source.indexOf("=", above.key.end) - startOfLine(source, above.start) - indent.length - 1;
  // The width is too great to be a key's if the member above shares its line with an earlier one.
  const isWidthOfOneKey = keyWidth < above.value.start - above.start;
  if (key.length <= keyWidth && isWidthOfOneKey) return `\n${indent}${key.padEnd(keyWidth)} = ${value}`;
  return `\n${unalignedLine}`;
}

/** `terraform fmt` aligns the `=` before a value that is on one line, or is a heredoc. */
function isAlignedByFmt(value: Expression): boolean {
  return value.text.startsWith("<<") || !value.text.includes("\n");
}

/**
 * Adds an address to a block's `depends_on`, unless it is there already.
 *
 *   depends_on = [cloudflare_list.a]
 *   ->
 *   depends_on = [cloudflare_list.a, cloudflare_list.b]
 */
export function addDependency(block: EditableBlock, address: string): void {
  const list = memberOf(block.syntax, "depends_on")?.value;
  if (!list) {
    block.edit(setValue(block, ["depends_on"], { kind: "list", items: [textTerm(address)] }) ?? []);
    return;
  }
  // A `depends_on` that is not written out as a list cannot be added to.
  if (!list.elements || list.elements.some((element) => element.text === address)) return;
  block.edit(addElement(block.text, list, list.elements.length, textTerm(address)));
}

/**
 * HCL allows only one argument in a block that is on one line, so call this before adding to a top-level block.
 *
 *   module "site" { source = "./site" }
 *   ->
 *   module "site" {
 *     source = "./site"
 *   }
 */
export function expandOneLineBlock(block: EditableBlock): void {
  if (block.text.includes("\n")) return;
  const body = { start: block.syntax.open + 1, end: block.syntax.end - 1 };
  const content = block.text.slice(body.start, body.end).trim();
  block.edit([replaceSpan(body, content ? `\n  ${content}\n` : "\n")]);
}
