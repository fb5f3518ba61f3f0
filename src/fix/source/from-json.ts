import { isObject, type Json, type JsonObject, objectsIn } from "../../base/json.js";
import { isName } from "../../state/address.js";
import { quoteHcl } from "../../state/hcl-string.js";
import { parseHclJson } from "../../terraform/config/parse-hcl-json.js";
import { hclKey } from "../../terraform/hcl-text.js";
import { isValidHcl } from "../../terraform/hcl/tree.js";
import { lineAt } from "./edits.js";

const LABELS: Readonly<Record<string, number>> = {
  resource: 2,
  data: 2,
  module: 1,
  output: 1,
  variable: 1,
  locals: 0,
  moved: 0,
  removed: 0,
  import: 0,
};

/** Their strings are addresses, and no text. */
const ADDRESSES = ["moved.from", "moved.to", "removed.from", "import.to"];

/** The blocks of a file in HCL's JSON syntax, rewritten in the native one so that the same steps can examine them. */
export function blocksOfJson(json: string, file: string): { hcl: string; line: number }[] {
  const places = parseHclJson(json, file);
  const lineOf = (type: string, labels: readonly string[]): number => {
    const at = places.findIndex((place) => place.type === type && place.labels.join() === labels.join());
    if (at >= 0) return places.splice(at, 1)[0]?.line ?? 1;
    return lineAt(json, Math.max(json.indexOf(JSON.stringify(labels.at(-1) ?? type), json.indexOf(`"${type}"`)), 0));
  };
  const blocksIn = (type: string, value: Json, labels: readonly string[]): { hcl: string; line: number }[] =>
    objectsIn(value).flatMap((body) => {
      if (labels.length === LABELS[type]) return [{ hcl: blockText(type, labels, body), line: lineOf(type, labels) }];
      return Object.entries(body).flatMap(([label, inner]) => blocksIn(type, inner, [...labels, label]));
    });
  return objectsIn(JSON.parse(json) as Json)
    .flatMap((root) => Object.entries(root))
    .flatMap(([type, value]) => (Object.hasOwn(LABELS, type) ? blocksIn(type, value, []) : []));
}

function blockText(type: string, labels: readonly string[], body: JsonObject): string {
  const lines = Object.entries(body).flatMap(([name, value]) => {
    if (name === "lifecycle") return objectsIn(value).map((inner) => blockText(name, [], inner));
    if (!isName(name)) return [];
    const isAddress = ADDRESSES.includes(`${type}.${name}`) && typeof value === "string";
    const line = `${name} = ${isAddress ? value.replace(/^\$\{(.*)\}$/s, "$1") : expression(value)}`;
    return isValidHcl(`${line}\n`) ? [line] : [`${name} = ${quoteHcl(JSON.stringify(value))}`];
  });
  return `${[type, ...labels.map(quoteHcl)].join(" ")} {\n${lines.map((line) => `  ${line}\n`).join("")}}`;
}

function expression(value: Json): string {
  if (Array.isArray(value)) return `[${value.map(expression).join(", ")}]`;
  if (isObject(value)) {
    const members = Object.entries(value).map(([key, item]) => `${hclKey(key)} = ${expression(item)}`);
    return members.length ? `{ ${members.join(", ")} }` : "{}";
  }
  if (typeof value !== "string") return String(value);
  const parts = value.split(/((?<!\$)\$\{(?:[^{}]|\{[^{}]*\})*\})/);
  if (parts.length === 3 && !parts[0] && !parts[2]) return value.slice(2, -1).trim();
  return `"${parts.map((part, at) => (at % 2 ? part : JSON.stringify(part).slice(1, -1))).join("")}"`;
}
