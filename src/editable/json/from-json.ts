// Rewrites the blocks of a `.tf.json` file in HCL's native syntax, so that the passes of `tfmend fix` can edit them
// like those of a `.tf` file. to-json.ts writes the edits back.
//
//   { "resource": { "cloudflare_record": { "www": { "value": "${var.origin}" } } } }
//   ->
//   resource "cloudflare_record" "www" {
//     value = var.origin
//   }
import { isObject, type Json, type JsonObject, objectsIn, parseJson, valueAt } from "../../base/json.js";
import { parseHclJson } from "../../configuration/parse-hcl-json.js";
import { isValidHcl } from "../../hcl/tree.js";
import { hclKey } from "../../hcl/write-hcl.js";
import { isHclIdentifier } from "../../state/address.js";
import { quoteHcl } from "../../state/hcl-string.js";
import { lineNumberAt } from "../edits.js";

/** How many labels each type of top-level block has. In JSON, each label is one more level of objects. */
const LABEL_COUNTS: Readonly<Record<string, number>> = {
  resource: 2,
  data: 2,
  module: 1,
  output: 1,
  variable: 1,
  provider: 1,
  terraform: 0,
  locals: 0,
  moved: 0,
  removed: 0,
  import: 0,
};
/**
 * How many labels each of Terraform's own nested blocks has, by "OUTER.INNER". Any other key is read as an argument.
 */
const NESTED_LABEL_COUNTS: Readonly<Record<string, number>> = {
  "resource.lifecycle": 0,
  "resource.connection": 0,
  "resource.provisioner": 1,
  "resource.dynamic": 1,
  "data.lifecycle": 0,
  "data.dynamic": 1,
  "dynamic.content": 0,
  "content.dynamic": 1,
  "removed.lifecycle": 0,
  "lifecycle.precondition": 0,
  "lifecycle.postcondition": 0,
  "terraform.required_providers": 0,
};
/**
 * Matches "BLOCK.ARGUMENT" if the argument's strings are addresses or types, which the native syntax does not quote.
 */
const UNQUOTED_ARGUMENT =
  /^(?:(?:moved|removed|import)\.(?:from|to)|(?:resource|data|module|output|import)\.(?:depends_on|providers?)|lifecycle\.(?:ignore_changes|replace_triggered_by)|dynamic\.iterator|variable\.type)$/;

/** One block of a JSON document. */
export interface JsonBlock {
  readonly type: string;
  readonly labels: readonly string[];
  /** This is not a copy, so changing it changes the document. */
  readonly body: JsonObject;
}

/** Returns the top-level blocks of a parsed `.tf.json` file. Types that are not in `LABEL_COUNTS` are skipped. */
export function blocksInDocument(document: Json): JsonBlock[] {
  return objectsIn(document)
    .flatMap((root) => Object.entries(root))
    .filter(([type]) => Object.hasOwn(LABEL_COUNTS, type))
    .flatMap(([type, value]) => blocksOfType(type, value, LABEL_COUNTS[type] ?? 0));
}

/** Returns each top-level block of a `.tf.json` file in the native syntax, with its line in the JSON text. */
export function nativeBlocksOfJson(json: string, fileName: string): { hcl: string; line: number }[] {
  // `JSON.parse` keeps no positions, so the lines come from a second parser.
  const unmatchedLocatedBlocks = parseHclJson(json, fileName);
  const lineOf = (block: JsonBlock): number => {
    const index = unmatchedLocatedBlocks.findIndex(
      ({ type, labels }) => type === block.type && labels.join() === block.labels.join(),
    );
    if (index < 0) return guessLine(json, block);
    // Several blocks can have the same type and labels, as `moved` blocks do, so each match is used only once.
    const [match] = unmatchedLocatedBlocks.splice(index, 1);
    return match?.line ?? 1;
  };
  const blocks = blocksInDocument(JSON.parse(json) as Json);
  return blocks.map((block) => ({ hcl: nativeBlock(block), line: lineOf(block) }));
}

/** Returns the line on which the block's last label first appears after its type. */
function guessLine(json: string, { type, labels }: JsonBlock): number {
  const offset = json.indexOf(JSON.stringify(labels.at(-1) ?? type), json.indexOf(`"${type}"`));
  return lineNumberAt(json, Math.max(offset, 0));
}

/** Returns the program that generated a file, if the file's name or its "//" comment says that one did. */
export function generatorOf(fileName: string, json: string): string | undefined {
  const comment = JSON.stringify(valueAt(parseJson(json), ["//"]) ?? "");
  // CDK for Terraform writes the name of its stack into the "//" comment.
  if (fileName === "cdk.tf.json" || comment.includes('"stackName"')) return "CDK for Terraform";
  return /generated|do not edit/i.test(`${fileName} ${comment}`) ? "another program" : undefined;
}

/** Goes down one level of objects for each label. `labels` has those of the levels above. */
function blocksOfType(type: string, value: Json, labelCount: number, labels: readonly string[] = []): JsonBlock[] {
  return objectsIn(value).flatMap((body) => {
    if (labels.length === labelCount) return [{ type, labels, body }];
    return Object.entries(body).flatMap(([label, inner]) => blocksOfType(type, inner, labelCount, [...labels, label]));
  });
}

function nativeBlock({ type, labels, body }: JsonBlock): string {
  const lines: string[] = [];
  // A key that is no identifier, such as the comment "//", is left out.
  for (const [name, value] of Object.entries(body)) {
    const labelCount = NESTED_LABEL_COUNTS[`${type}.${name}`];
    if (labelCount !== undefined) lines.push(...blocksOfType(name, value, labelCount).map(nativeBlock));
    else if (isHclIdentifier(name)) lines.push(nativeArgument(type, name, value));
  }
  const header = [type, ...labels.map(quoteHcl)].join(" ");
  return `${header} {\n${lines.map((line) => `  ${line}\n`).join("")}}`;
}

/** A value that would not be valid HCL becomes a string of its JSON, so that the rest of the block can be parsed. */
function nativeArgument(blockType: string, name: string, value: Json): string {
  const isUnquoted = UNQUOTED_ARGUMENT.test(`${blockType}.${name}`);
  const line = `${name} = ${isUnquoted ? unquotedExpression(value) : nativeExpression(value)}`;
  return isValidHcl(`${line}\n`) ? line : `${name} = ${quoteHcl(JSON.stringify(value))}`;
}

/** Returns `[cloudflare_record.other]` for `["cloudflare_record.other"]`. */
function unquotedExpression(value: Json): string {
  if (Array.isArray(value)) return `[${value.map(unquotedExpression).join(", ")}]`;
  if (!isObject(value)) return String(value).replace(/^\$\{(.*)\}$/s, "$1");
  const members = Object.entries(value).map(([key, item]) => `${key} = ${unquotedExpression(item)}`);
  return `{ ${members.join(", ")} }`;
}

/** Returns `{ name = var.name }` for `{ "name": "${var.name}" }`. */
function nativeExpression(value: Json): string {
  if (Array.isArray(value)) return `[${value.map(nativeExpression).join(", ")}]`;
  if (isObject(value)) {
    const members = Object.entries(value).map(([key, item]) => `${nativeKey(key)} = ${nativeExpression(item)}`);
    return members.length ? `{ ${members.join(", ")} }` : "{}";
  }
  return typeof value === "string" ? nativeTemplate(value) : String(value);
}

function nativeKey(key: string): string {
  return key.includes("${") ? `(${nativeTemplate(key)})` : hclKey(key);
}

/** Returns a quoted template. If the string is nothing but `${var.name}`, it returns the expression `var.name`. */
function nativeTemplate(template: string): string {
  const parts = splitTemplate(template);
  // The last test rules out a directive, which starts with `%{`.
  const isOneInterpolation = parts.length === 3 && !parts[0] && !parts[2] && template.startsWith("$");
  if (isOneInterpolation) return template.slice(2, -1).trim();
  const escaped = parts.map((part, index) => (index % 2 === 0 ? JSON.stringify(part).slice(1, -1) : part));
  return `"${escaped.join("")}"`;
}

/**
 * Splits a template into literal text, at the even indexes, and its `${...}` and `%{...}` parts, at the odd ones.
 *
 *   "id ${var.id}"
 *   ->
 *   ["id ", "${var.id}", ""]
 */
function splitTemplate(template: string): string[] {
  const parts: string[] = [];
  let partStart = 0;
  const endPartAt = (offset: number): void => {
    parts.push(template.slice(partStart, offset));
    partStart = offset;
  };

  let braceDepth = 0;
  // The escapes `$${` and `%%{` are matched too, so that they are not taken for `${` and `%{`.
  for (const { 0: token, index } of template.matchAll(/\$\$\{|%%\{|[$%]?\{|\}/g)) {
    if (braceDepth > 0) {
      braceDepth += token === "}" ? -1 : 1;
      if (braceDepth === 0) endPartAt(index + 1);
    } else if (token === "${" || token === "%{") {
      braceDepth = 1;
      endPartAt(index);
    }
  }
  return [...parts, template.slice(partStart)];
}
