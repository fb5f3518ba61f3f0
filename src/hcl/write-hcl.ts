// Writes JSON values as HCL, for .tf files, messages and the repair's REVIEW.md. For example, `{ ttl: 1, tags: ["a"] }`
// becomes `{ ttl = 1, tags = ["a"] }`.
import { isObject, type Json, type JsonObject } from "../base/json.js";
import { isHclIdentifier } from "../state/address.js";
import { quoteHcl } from "../state/hcl-string.js";

/**
 * Returns the text as a quoted HCL string, for writing into a file.
 *
 * `quoteHcl` does the escaping, and one case is then changed. Terraform reads `$$${` as `$` followed by the escape
 * `$${`, but other parsers refuse it. So the first `$` is written as `\u0024`, and likewise a `%` as `\u0025`.
 */
export function hclString(text: string): string {
  return quoteHcl(text).replace(/\$(?=\$+\$\{)|%(?=%+%\{)/g, (sign) => (sign === "$" ? "\\u0024" : "\\u0025"));
}

/** Returns a value as HCL on one line, however long that line is. */
export function hclValue(value: Json): string {
  if (typeof value === "string") return hclString(value);
  if (Array.isArray(value)) return `[${value.map(hclValue).join(", ")}]`;
  if (!isObject(value)) return String(value);
  const members = Object.entries(value).map(([key, item]) => `${hclKey(key)} = ${hclValue(item)}`);
  return members.length ? `{ ${members.join(", ")} }` : "{}";
}

/**
 * Returns an object's key, in quotes if it is not an identifier. Four identifiers are quoted too: an object that starts
 * with a bare `for` is read as a loop, and `null`, `true` and `false` are values.
 */
export function hclKey(key: string): string {
  return isHclIdentifier(key) && !["for", "null", "true", "false"].includes(key) ? key : hclString(key);
}

/**
 * Returns an argument as `terraform fmt` would format it, with a line break at the end. `referenceFor` may return an
 * expression to write in place of a string, such as a reference in place of an ID.
 *
 *   "policies", [{ id: "abc", precedence: 1 }]
 *   ->
 *   policies = [
 *     { id = "abc", precedence = 1 },
 *   ]
 */
export function hclAttribute(name: string, value: Json, referenceFor: ReferenceFor): string {
  return `${name} = ${formatValue(value, 0, referenceFor)}\n`;
}

type ReferenceFor = (text: string) => string | undefined;

const INDENT = "  ";

function formatValue(value: Json, depth: number, referenceFor: ReferenceFor): string {
  if (typeof value === "string") return referenceFor(value) ?? hclString(value);
  if (Array.isArray(value)) return formatTuple(value, depth, referenceFor);
  return isObject(value) ? formatObject(value, depth, referenceFor) : String(value);
}

/** A list that has objects gets one item a line. Any other list is written on one line. */
function formatTuple(items: readonly Json[], depth: number, referenceFor: ReferenceFor): string {
  if (!items.some(isObject)) return `[${items.map((item) => formatValue(item, depth, referenceFor)).join(", ")}]`;
  const lines = items.map((item) => `${formatValue(item, depth + 1, referenceFor)},`);
  return `[${asBody(lines, depth)}]`;
}

/** An object is written on one line if that has fewer than 100 characters. Otherwise it gets one member a line. */
function formatObject(object: JsonObject, depth: number, referenceFor: ReferenceFor): string {
  const members = Object.entries(object).map(([key, value]) => ({
    key: hclKey(key),
    text: formatValue(value, depth + 1, referenceFor),
  }));
  if (members.length === 0) return "{}";
  const onOneLine = `{ ${members.map(({ key, text }) => `${key} = ${text}`).join(", ")} }`;
  if (!onOneLine.includes("\n") && onOneLine.length < 100) return onOneLine;

  // `terraform fmt` aligns the `=` of single-line members only. Putting the others last keeps those in one group.
  const singleLine = members.filter(({ text }) => !text.includes("\n"));
  const multiLine = members.filter(({ text }) => text.includes("\n"));
  const keyWidth = Math.max(...singleLine.map(({ key }) => key.length));
  const lines = [
    ...singleLine.map(({ key, text }) => `${key.padEnd(keyWidth)} = ${text}`),
    ...multiLine.map(({ key, text }) => `${key} = ${text}`),
  ];
  return `{${asBody(lines, depth)}}`;
}

/** Returns the text between two brackets at `depth`, with each line indented one level further. */
function asBody(lines: readonly string[], depth: number): string {
  return `\n${lines.map((line) => `${INDENT.repeat(depth + 1)}${line}\n`).join("")}${INDENT.repeat(depth)}`;
}
