// `tfmend fix` edits the blocks of a `.tf.json` file in HCL's native syntax. This file writes the edited blocks back
// into the JSON document. Unedited values stay as they are.
//
//   resource "cloudflare_dns_record" "www" {
//     content = var.origin
//   }
//   ->
//   { "resource": { "cloudflare_dns_record": { "www": { "content": "${var.origin}" } } } }
import { isDeepStrictEqual } from "node:util";
import { parse, stringify } from "lossless-json";
import { groupBy } from "../../base/group-by.js";
import { isEmpty, isObject, type Json, type JsonObject } from "../../base/json.js";
import {
  type Block,
  type Expression,
  literalOf,
  type Member,
  memberOf,
  parseBlocks,
  stringOf,
} from "../../hcl/syntax.js";
import { jsonChildren } from "../../provider/shape.js";
import { isHclIdentifier } from "../../state/address.js";
import type { EditableBlock } from "../editable-block.js";
import { blocksInDocument, type JsonBlock } from "./from-json.js";

/** JSON writes the addresses in these arguments as plain strings, without `${...}` around them. */
const ADDRESS_ARGUMENTS = [
  "depends_on",
  "provider",
  "providers",
  "ignore_changes",
  "replace_triggered_by",
  "from",
  "to",
  "iterator",
];
/** In these blocks, a name such as `to` is the user's or the provider's, and has no special meaning. */
const BLOCKS_WITHOUT_ADDRESS_ARGUMENTS = ["locals", "content"];

/** A block before its edits. `body` is its object in the JSON document, and `text` is the same in the native syntax. */
interface OriginalBlock {
  readonly body: JsonObject;
  readonly syntax: Block;
  readonly text: string;
}

/** Returns the new JSON text. `blocks` must be those that `nativeBlocksOfJson` made of it, in the same order. */
export function writeEditsToJson(json: string, blocks: readonly EditableBlock[]): string {
  // This parser keeps a number as text, so that 12345678901234567890 loses no digits.
  const document = parse(json.replace(/^\uFEFF/, "")) as JsonObject;
  const jsonBlocks = blocksInDocument(document);
  for (const [index, block] of blocks.entries()) {
    const jsonBlock = jsonBlocks[index];
    if (jsonBlock && block.isChanged) updateBlock(document, jsonBlock, block);
  }
  const indent = /^[ \t]+(?=")/m.exec(json)?.[0] ?? "  ";
  const text = `${stringify(document, undefined, indent) ?? ""}\n`;
  return json.includes("\r\n") ? text.replaceAll("\n", "\r\n") : text;
}

function updateBlock(document: JsonObject, { type, labels, body }: JsonBlock, block: EditableBlock): void {
  const [originalSyntax] = parseBlocks(block.original) ?? [];
  if (block.isDeleted || !originalSyntax) {
    removeBody(document, body);
    return;
  }
  const newBody = jsonBodyOf(block.syntax, block.text, { body, syntax: originalSyntax, text: block.original });
  const newLabels = block.syntax.labels.map(({ name }) => name);
  if (isDeepStrictEqual(labels, newLabels)) {
    replaceMembers(body, newBody);
    return;
  }
  // The labels are keys of the document, so a renamed block must move.
  removeBody(document, body);
  insertBody(document, [type, ...newLabels], newBody);
}

/** Returns a block's body as JSON. An argument or a nested block that was not edited keeps its original JSON. */
function jsonBodyOf(syntax: Block, text: string, original?: OriginalBlock): JsonObject {
  // A key that is no identifier, such as the comment "//", was left out of the native syntax, and is put back here.
  const comments = Object.entries(original?.body ?? {}).filter(([name]) => !isHclIdentifier(name));
  const body: JsonObject = Object.fromEntries(comments);

  for (const { name = "", value } of syntax.members) {
    const isUnchanged = original && memberOf(original.syntax, name)?.value.text === value.text;
    const hasAddresses = ADDRESS_ARGUMENTS.includes(name) && !BLOCKS_WITHOUT_ADDRESS_ARGUMENTS.includes(syntax.type);
    body[name] = isUnchanged ? (original.body[name] ?? null) : jsonValueOf(value, text, hasAddresses);
  }
  for (const [type, nestedBlocks] of groupBy(syntax.blocks, (nested) => nested.type)) {
    const isUnchanged =
      original &&
      isDeepStrictEqual(nestedBlockTexts(original.syntax, original.text, type), nestedBlockTexts(syntax, text, type));
    body[type] = isUnchanged ? (original.body[type] ?? null) : jsonOfNestedBlocks(nestedBlocks, text);
  }
  return body;
}

function nestedBlockTexts(parent: Block, text: string, type: string): string[] {
  return parent.blocks.filter((nested) => nested.type === type).map(({ start, end }) => text.slice(start, end));
}

/** Returns an object for one block, and a list of objects for several. */
function jsonOfNestedBlocks(blocks: readonly Block[], text: string): Json {
  const objects = blocks.map((block) => {
    const labels = block.labels.map(({ name }) => name);
    return nestUnderKeys(labels, jsonBodyOf(block, text));
  });
  return objects.length === 1 ? (objects[0] ?? null) : objects;
}

/** Returns `{ "a": { "b": BODY } }` for the keys `a` and `b`. */
function nestUnderKeys(keys: readonly string[], body: JsonObject): JsonObject {
  return keys.reduceRight<JsonObject>((inner, key) => ({ [key]: inner }), body);
}

/**
 * Returns an expression as JSON. Whatever JSON has no form for becomes a string such as "${var.origin}". `hasAddresses`
 * is true inside an argument such as `depends_on`, whose references are plain strings.
 */
function jsonValueOf(expression: Expression, text: string, hasAddresses: boolean): Json {
  const { text: hcl, members, elements } = expression;
  if (elements) return elements.map((element) => jsonValueOf(element, text, hasAddresses));
  // A key that is an expression has no `name`. It can be a JSON key only if it is an address, as in `providers`.
  if (members && (hasAddresses || members.every(({ name }) => name !== undefined))) {
    const keyOf = ({ name, key }: Member): string =>
      name === undefined ? text.slice(key.start, key.end) : escapeTemplate(name);
    return Object.fromEntries(members.map((member) => [keyOf(member), jsonValueOf(member.value, text, hasAddresses)]));
  }
  if (hasAddresses) return stringOf(hcl) ?? hcl;

  const literal = literalOf(expression);
  if (typeof literal === "string") return escapeTemplate(literal);
  if (literal !== undefined) return literal;
  // A template that has no escape and no inner string is the same in both syntaxes.
  if (/^"[^"\\]*"$/.test(hcl)) return hcl.slice(1, -1);
  // An expression of several lines goes in parentheses. It may end in a heredoc, whose end marker needs a line break.
  return hcl.includes("\n") ? `\${(${hcl}\n)}` : `\${${hcl}}`;
}

/** Terraform reads every string of a `.tf.json` file as a template, so a literal `${` must be written `$${`. */
function escapeTemplate(literal: string): string {
  return literal.replace(/([$%])\{/g, "$1$1{");
}

/** Changes the object in place, so that the keys that stay keep their order. */
function replaceMembers(object: JsonObject, members: JsonObject): void {
  for (const name of Object.keys(object)) if (!Object.hasOwn(members, name)) Reflect.deleteProperty(object, name);
  Object.assign(object, members);
}

/** Removes a block's body, and each object or list around it that becomes empty. Returns whether it found the body. */
function removeBody(container: Json, body: JsonObject): boolean {
  for (const [step, child] of jsonChildren(container)) {
    const isOrContainedBody = child === body || removeBody(child, body);
    if (!isOrContainedBody) continue;
    if (child === body || isEmpty(child)) {
      if (Array.isArray(container)) container.splice(Number(step), 1);
      else Reflect.deleteProperty(container as JsonObject, step);
    }
    return true;
  }
  return false;
}

/** Inserts a block's body under its type and labels. Each level of the document may be an object or a list of them. */
function insertBody(container: Json, [key = "", ...innerKeys]: readonly string[], body: JsonObject): void {
  if (Array.isArray(container)) {
    container.push(nestUnderKeys([key, ...innerKeys], body));
    return;
  }
  if (!isObject(container)) return;
  if (innerKeys.length === 0) container[key] = body;
  else insertBody((container[key] ??= {}), innerKeys, body);
}
