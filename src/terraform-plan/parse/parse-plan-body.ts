// `tfmend plan --from-plan` accepts the text that `terraform plan` prints, and looks up whether the objects that it
// would create already exist. This file reads the attributes of one such resource from the lines of that text, such as
// `+ name = "www"`, so that the lookup has values to search by.
import type { Json, JsonObject, Path } from "../../base/json.js";

/** The attributes of one resource in a printed plan. */
export interface PlanBody {
  readonly values: JsonObject;
  /** The paths of the values that are not read: those known after apply, sensitive, in a heredoc or in `jsonencode`. */
  readonly unknown: Path[];
  /** The index of the line after the resource's closing brace. */
  readonly nextLine: number;
}

/** An object or a list whose closing bracket has not been read yet. */
interface OpenCollection {
  readonly value: JsonObject | Json[];
  readonly path: Path;
  readonly closingBracket: string;
}

/**
 * Splits a line into a name, which may be quoted, and the rest. It matches `name = VALUE`, `name {` and, in a list, a
 * `VALUE` without a name.
 */
const NAME_AND_VALUE = /^(?:("(?:[^"\\]|\\.)*"|[\w-]+)(?: +=(?: |$)| (?=\{$)))?(.*)$/;
/** Matches the values other than strings that Terraform prints on one line. All of them are valid JSON. */
const SCALAR_OR_EMPTY = /^(?:true|false|null|\{\}|\[\]|-?(?:0|[1-9]\d*)(?:\.\d+)?(?:e[-+]?\d+)?)$/;
/** A line inside more open brackets than this counts as unreadable. */
const MAX_DEPTH = 100;

/**
 * Reads the attributes of a resource that a printed plan creates. `start` is the index of the line after
 * `resource "TYPE" "NAME" {`. If a line cannot be read, this returns the index of that line instead.
 *
 *   + id  = (known after apply)
 *   + ttl = 300                    ->  values: { id: null, ttl: 300 }, unknown: [["id"]]
 */
export function parsePlanBody(lines: readonly string[], start: number): PlanBody | number {
  const values: JsonObject = {};
  const unknown: Path[] = [];
  const stack: OpenCollection[] = [{ value: values, path: [], closingBracket: "}" }];
  for (let index = start; index < lines.length; index++) {
    const parent = stack.at(-1);
    if (!parent) return { values, unknown, nextLine: index };
    const line = (lines[index] ?? "").trim();
    if (line === "" || line.startsWith("#")) continue;
    if (line.replace(/,$/, "") === parent.closingBracket) {
      stack.pop();
      continue;
    }

    const [, name, rest = ""] = NAME_AND_VALUE.exec(line.replace(/^\+ +/, "")) ?? [];
    const key = keyIn(parent, name);
    const text = rest.replace(/,$/, "").replace(/ # whitespace changes$/, "");
    // Storing a value under `__proto__` would change the object's prototype.
    if (key === undefined || key === "__proto__" || stack.length > MAX_DEPTH) return index;
    const path = [...parent.path, key];
    const store = (value: Json): void => void Reflect.set(parent.value, key, value);

    if (text === "{" || text === "[") {
      const value = text === "{" ? {} : [];
      store(value);
      stack.push({ value, path, closingBracket: text === "{" ? "}" : "]" });
    } else if (text === "jsonencode(") {
      // The lines inside are read into a list that is never stored, only to find the closing parenthesis.
      unknown.push(path);
      stack.push({ value: [], path, closingBracket: ")" });
    } else if (/^<<-?EOT$/.test(text)) {
      unknown.push(path);
      do index++;
      while (index < lines.length && !/^\s*EOT,?\s*$/.test(lines[index] ?? ""));
    } else if (/^(?:\(.*\)|jsonencode\(.*\))$/.test(text)) {
      // This is `(known after apply)`, `(sensitive value)`, or `jsonencode(...)` on one line.
      unknown.push(path);
      store(null);
    } else {
      const value = parseScalar(text);
      if (value === undefined) return index;
      store(value);
    }
  }
  // If a bracket is still open, the text was cut short, and its last line is reported.
  return stack.length ? lines.length - 1 : { values, unknown, nextLine: lines.length };
}

/** Returns the key of a line's value: the next index in a list, or the line's name in an object. */
function keyIn(parent: OpenCollection, name: string | undefined): string | number | undefined {
  if (Array.isArray(parent.value)) return parent.value.length;
  return name?.startsWith('"') ? unquoteGoString(name) : name;
}

function parseScalar(text: string): Json | undefined {
  if (text.startsWith('"')) return unquoteGoString(text);
  return SCALAR_OR_EMPTY.test(text) ? (JSON.parse(text) as Json) : undefined;
}

/**
 * Returns the value of a quoted string, or undefined if it is not valid. Terraform quotes a string as Go does. Go has
 * four escapes that JSON lacks, `\xNN`, `\UNNNNNNNN`, `\a` and `\v`, so those are converted first.
 */
function unquoteGoString(quoted: string): string | undefined {
  try {
    return JSON.parse(quoted.replace(/\\(?:x([\da-f]{2})|U([\da-f]{8})|(.))/g, toJsonEscape)) as string;
  } catch {
    return undefined;
  }
}

/** The character codes of `\a` and `\v`. */
const HEX_OF_GO_ESCAPE: Readonly<Record<string, string>> = { a: "07", v: "0b" };

/** Converts one Go escape to JSON: `\a` becomes `\u0007`. An escape that JSON also has is returned unchanged. */
function toJsonEscape(escape: string, shortHex?: string, longHex?: string, letter = ""): string {
  const hex = shortHex ?? longHex ?? HEX_OF_GO_ESCAPE[letter];
  if (!hex) return escape;
  return JSON.stringify(String.fromCodePoint(Number.parseInt(hex, 16))).slice(1, -1);
}
