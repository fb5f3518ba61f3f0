// Writes the edited blocks of a `.tf.json` file back into its document. Whatever was not edited stays as it is.
import { isDeepStrictEqual } from "node:util";
import { parse, stringify } from "lossless-json";
import { groupBy } from "../base/group-by.js";
import { isEmpty, isObject, type Json, type JsonObject } from "../base/json.js";
import { type Block, type Expression, literalOf, type Member, memberOf, parseBlocks, stringOf } from "../hcl/syntax.js";
import { children } from "../provider/shape.js";
import { isName } from "../state/address.js";
import { blocksInDocument } from "./from-json.js";

/** Arguments whose strings are addresses, and no text. */
const ADDRESSES = [
  "depends_on",
  "provider",
  "providers",
  "ignore_changes",
  "replace_triggered_by",
  "from",
  "to",
  "iterator",
];

/** One block of the file in the native syntax, before and after its edits. */
interface EditedBlock {
  readonly original: string;
  readonly text: string;
  readonly syntax: Block;
  readonly isChanged: boolean;
  readonly isDeleted: boolean;
}

export function editedJson(json: string, blocks: readonly EditedBlock[]): string {
  // As text, a number keeps all of its digits.
  const document = parse(json.replace(/^\uFEFF/, "")) as JsonObject;
  const places = blocksInDocument(document);
  for (const [index, block] of blocks.entries()) {
    const place = places[index];
    if (!place || !block.isChanged) continue;
    const { type, labels, body } = place;
    const [old] = parseBlocks(block.original) ?? [];
    const newLabels = block.isDeleted ? [] : block.syntax.labels.map(({ name }) => name);
    const newBody =
      block.isDeleted || !old
        ? undefined
        : bodyOf(block.syntax, block.text, { body, syntax: old, text: block.original });
    if (newBody && isDeepStrictEqual(labels, newLabels)) replaceMembers(body, newBody);
    else {
      takeOut(document, body);
      if (newBody) putIn(document, [type, ...newLabels], newBody);
    }
  }
  const indent = /^[ \t]+(?=")/m.exec(json)?.[0] ?? "  ";
  const text = `${stringify(document, undefined, indent) ?? ""}\n`;
  return json.includes("\r\n") ? text.replaceAll("\n", "\r\n") : text;
}

/** A block as it was: in the document, and in the native syntax. */
interface Before {
  readonly body: JsonObject;
  readonly syntax: Block;
  readonly text: string;
}

function bodyOf(syntax: Block, text: string, before?: Before): JsonObject {
  const comments = Object.entries(before?.body ?? {}).filter(([name]) => !isName(name));
  const body: JsonObject = Object.fromEntries(comments);
  for (const { name = "", value } of syntax.members) {
    const isAsBefore = before && memberOf(before.syntax, name)?.value.text === value.text;
    const holdsAddress = ADDRESSES.includes(name) && !["locals", "content"].includes(syntax.type);
    body[name] = isAsBefore ? (before.body[name] ?? null) : valueOf(value, text, holdsAddress);
  }
  const textsOf = (holder: Block, source: string, type: string): string[] =>
    holder.blocks.filter((inner) => inner.type === type).map(({ start, end }) => source.slice(start, end));
  for (const [type, inner] of groupBy(syntax.blocks, (one) => one.type)) {
    const isAsBefore =
      before && isDeepStrictEqual(textsOf(before.syntax, before.text, type), textsOf(syntax, text, type));
    const bodies = inner.map((one) =>
      one.labels.reduceRight<JsonObject>((held, { name }) => ({ [name]: held }), bodyOf(one, text)),
    );
    body[type] = isAsBefore ? (before.body[type] ?? null) : bodies.length === 1 ? (bodies[0] ?? null) : bodies;
  }
  return body;
}

function valueOf(expression: Expression, text: string, holdsAddress: boolean): Json {
  const { text: hcl, members, elements } = expression;
  if (elements) return elements.map((element) => valueOf(element, text, holdsAddress));
  if (members?.every(({ name }) => name !== undefined) || (members && holdsAddress)) {
    const keyOf = ({ name, key }: Member): string =>
      name === undefined ? text.slice(key.start, key.end) : asTemplate(name);
    return Object.fromEntries(members.map((member) => [keyOf(member), valueOf(member.value, text, holdsAddress)]));
  }
  if (holdsAddress) return stringOf(hcl) ?? hcl;
  const literal = literalOf(expression);
  if (literal !== undefined) return typeof literal === "string" ? asTemplate(literal) : literal;
  // Without an escape or a string inside it, a template is the same in both syntaxes.
  if (/^"[^"\\]*"$/.test(hcl)) return hcl.slice(1, -1);
  return hcl.includes("\n") ? `\${(${hcl}\n)}` : `\${${hcl}}`;
}

/** Every string of the JSON syntax is a template. */
function asTemplate(literal: string): string {
  return literal.replace(/([$%])\{/g, "$1$1{");
}

function replaceMembers(object: JsonObject, members: JsonObject): void {
  for (const name of Object.keys(object)) if (!Object.hasOwn(members, name)) Reflect.deleteProperty(object, name);
  Object.assign(object, members);
}

/** Takes a body out of a value, with each holder that has nothing else. Whether it was in there. */
function takeOut(holder: Json, body: JsonObject): boolean {
  for (const [step, item] of children(holder)) {
    if (item !== body && !takeOut(item, body)) continue;
    if (item !== body && !isEmpty(item)) return true;
    if (Array.isArray(holder)) holder.splice(Number(step), 1);
    else Reflect.deleteProperty(holder as JsonObject, step);
    return true;
  }
  return false;
}

/** Each level may be an object or a list of objects. */
function putIn(holder: Json, [name = "", ...rest]: readonly string[], body: JsonObject): void {
  if (Array.isArray(holder))
    holder.push([name, ...rest].reduceRight<JsonObject>((held, key) => ({ [key]: held }), body));
  else if (isObject(holder) && rest.length > 0) putIn((holder[name] ??= {}), rest, body);
  else if (isObject(holder)) holder[name] = body;
}
