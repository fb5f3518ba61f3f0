import { isObject, type Json, type JsonObject, objectsIn, parseJson, valueAt } from "../base/json.js";
import { parseHclJson } from "../configuration/parse-hcl-json.js";
import { isValidHcl } from "../hcl/tree.js";
import { hclKey } from "../hcl/write-hcl.js";
import { isName } from "../state/address.js";
import { quoteHcl } from "../state/hcl-string.js";
import { lineAt } from "./edits.js";

/** How many labels each kind of block has. */
const LABELS: Readonly<Record<string, number>> = {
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
/** The same for the blocks that are Terraform's own inside another, by "OUTER.INNER". */
const INNER_LABELS: Readonly<Record<string, number>> = {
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
/** Their strings are addresses or types, and no text. */
const BARE =
  /^(?:(?:moved|removed|import)\.(?:from|to)|(?:resource|data|module|output|import)\.(?:depends_on|providers?)|lifecycle\.(?:ignore_changes|replace_triggered_by)|dynamic\.iterator|variable\.type)$/;

/** A block of a document. `body` is the document's own object. */
export interface JsonBlock {
  readonly type: string;
  readonly labels: readonly string[];
  readonly body: JsonObject;
}

export function blocksInDocument(document: Json): JsonBlock[] {
  return objectsIn(document)
    .flatMap((root) => Object.entries(root))
    .flatMap(([type, value]) => (Object.hasOwn(LABELS, type) ? blocksIn(type, value, LABELS[type] ?? 0) : []));
}

/** The blocks of a file in HCL's JSON syntax, rewritten in the native one so that the same steps can examine them. */
export function blocksOfJson(json: string, file: string): { hcl: string; line: number }[] {
  const places = parseHclJson(json, file);
  const lineOf = ({ type, labels }: JsonBlock): number => {
    const at = places.findIndex((place) => place.type === type && place.labels.join() === labels.join());
    if (at >= 0) return places.splice(at, 1)[0]?.line ?? 1;
    return lineAt(json, Math.max(json.indexOf(JSON.stringify(labels.at(-1) ?? type), json.indexOf(`"${type}"`)), 0));
  };
  return blocksInDocument(JSON.parse(json) as Json).map((syntax) => ({ hcl: blockText(syntax), line: lineOf(syntax) }));
}

/** What wrote a file, where its name or its comment says so. */
export function generatorOf(name: string, json: string): string | undefined {
  const comment = JSON.stringify(valueAt(parseJson(json), ["//"]) ?? "");
  if (name === "cdk.tf.json" || comment.includes('"stackName"')) return "CDK for Terraform";
  return /generated|do not edit/i.test(`${name} ${comment}`) ? "another program" : undefined;
}

function blocksIn(type: string, value: Json, labelCount: number, labels: readonly string[] = []): JsonBlock[] {
  return objectsIn(value).flatMap((body) => {
    if (labels.length === labelCount) return [{ type, labels, body }];
    return Object.entries(body).flatMap(([label, inner]) => blocksIn(type, inner, labelCount, [...labels, label]));
  });
}

function blockText({ type, labels, body }: JsonBlock): string {
  const lines = Object.entries(body).flatMap(([name, value]) => {
    const labelCount = INNER_LABELS[`${type}.${name}`];
    if (labelCount !== undefined) return blocksIn(name, value, labelCount).map(blockText);
    if (!isName(name)) return [];
    const line = `${name} = ${BARE.test(`${type}.${name}`) ? bare(value) : expression(value)}`;
    return isValidHcl(`${line}\n`) ? [line] : [`${name} = ${quoteHcl(JSON.stringify(value))}`];
  });
  return `${[type, ...labels.map(quoteHcl)].join(" ")} {\n${lines.map((line) => `  ${line}\n`).join("")}}`;
}

function bare(value: Json): string {
  if (Array.isArray(value)) return `[${value.map(bare).join(", ")}]`;
  if (!isObject(value)) return String(value).replace(/^\$\{(.*)\}$/s, "$1");
  const members = Object.entries(value).map(([key, item]) => `${key} = ${bare(item)}`);
  return `{ ${members.join(", ")} }`;
}

function expression(value: Json): string {
  if (Array.isArray(value)) return `[${value.map(expression).join(", ")}]`;
  if (isObject(value)) {
    const members = Object.entries(value).map(
      ([key, item]) => `${key.includes("${") ? `(${expression(key)})` : hclKey(key)} = ${expression(item)}`,
    );
    return members.length ? `{ ${members.join(", ")} }` : "{}";
  }
  if (typeof value !== "string") return String(value);
  const parts = splitTemplate(value);
  if (parts.length === 3 && !parts[0] && !parts[2] && value.startsWith("$")) return value.slice(2, -1).trim();
  return `"${parts.map((part, at) => (at % 2 ? part : JSON.stringify(part).slice(1, -1))).join("")}"`;
}

/** A template's text and its `${...}` or `%{...}` parts, by turns. */
function splitTemplate(template: string): string[] {
  const parts: string[] = [];
  let [start, depth] = [0, 0];
  for (const { 0: token, index } of template.matchAll(/\$\$\{|%%\{|[$%]?\{|\}/g)) {
    const opens = depth > 0 ? token !== "}" : token.length === 2;
    const closes = depth > 0 && token === "}";
    if (opens) depth++;
    if (closes) depth--;
    const cut = opens && depth === 1 ? index : closes && depth === 0 ? index + 1 : undefined;
    if (cut === undefined) continue;
    parts.push(template.slice(start, cut));
    start = cut;
  }
  return [...parts, template.slice(start)];
}
