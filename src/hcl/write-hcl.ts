import { isObject, type Json } from "../base/json.js";
import { isName } from "../state/address.js";
import { quoteHcl } from "../state/hcl-string.js";

/** A quoted string. Terraform reads `$$${` as `$` and an escape, but other parsers refuse it, so that `$` is spelled out. */
export function hclString(text: string): string {
  return quoteHcl(text).replace(/\$(?=\$+\$\{)|%(?=%+%\{)/g, (sign) => (sign === "$" ? "\\u0024" : "\\u0025"));
}

/** A value on one line, for a message. */
export function hclValue(value: Json): string {
  if (typeof value === "string") return hclString(value);
  if (Array.isArray(value)) return `[${value.map(hclValue).join(", ")}]`;
  if (!isObject(value)) return String(value);
  const members = Object.entries(value).map(([key, item]) => `${hclKey(key)} = ${hclValue(item)}`);
  return members.length ? `{ ${members.join(", ")} }` : "{}";
}

/** An object that starts with a bare `for` is read as a loop, and the literals are no names. */
export function hclKey(key: string): string {
  return isName(key) && !["for", "null", "true", "false"].includes(key) ? key : hclString(key);
}

/** As `terraform fmt` would leave it. `referenceFor` may give an expression to write in place of a string. */
export function hclAttribute(name: string, value: Json, referenceFor: (text: string) => string | undefined): string {
  const render = (item: Json, depth: number): string => {
    const [outer, inner] = ["  ".repeat(depth), "  ".repeat(depth + 1)];
    if (typeof item === "string") return referenceFor(item) ?? hclString(item);
    if (Array.isArray(item)) {
      if (!item.some(isObject)) return `[${item.map((element) => render(element, depth)).join(", ")}]`;
      return `[\n${item.map((element) => `${inner}${render(element, depth + 1)},\n`).join("")}${outer}]`;
    }
    if (!isObject(item)) return String(item);
    const members = Object.entries(item).map(([key, member]) => ({
      key: hclKey(key),
      text: render(member, depth + 1),
    }));
    const line = `{ ${members.map(({ key, text }) => `${key} = ${text}`).join(", ")} }`;
    if (!line.includes("\n") && line.length < 100) return members.length ? line : "{}";
    // Values that span lines go last, where fmt does not align them.
    const [short, long] = [
      members.filter(({ text }) => !text.includes("\n")),
      members.filter(({ text }) => text.includes("\n")),
    ];
    const width = Math.max(...short.map(({ key }) => key.length));
    const lines = [
      ...short.map(({ key, text }) => `${key.padEnd(width)} = ${text}`),
      ...long.map(({ key, text }) => `${key} = ${text}`),
    ];
    return `{\n${lines.map((text) => `${inner}${text}\n`).join("")}${outer}}`;
  };
  return `${name} = ${render(value, 0)}\n`;
}
