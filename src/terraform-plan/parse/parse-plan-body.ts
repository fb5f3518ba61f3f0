import type { Json, JsonObject, Path } from "../../base/json.js";

export interface Body {
  readonly values: JsonObject;
  /** Values that the text does not show: known after apply, sensitive, or printed as `jsonencode`. */
  readonly unknown: Path[];
  /** The line after the resource's closing brace. */
  readonly next: number;
}

const ENTRY = /^(?:("(?:[^"\\]|\\.)*"|[\w-]+)(?: +=(?: |$)| (?=\{$)))?(.*)$/;
const MAX_DEPTH = 100;

/** Reads the attributes of a resource that is to be created, from the line after `resource "…" "…" {`. A number is the line at fault. */
export function parsePlanBody(lines: readonly string[], start: number): Body | number {
  const values: JsonObject = {};
  const unknown: Path[] = [];
  const open: { value: JsonObject | Json[]; path: Path; closer: string }[] = [{ value: values, path: [], closer: "}" }];
  for (let at = start; at < lines.length; at++) {
    const parent = open.at(-1);
    if (!parent) return { values, unknown, next: at };
    const line = (lines[at] ?? "").trim();
    if (line === "" || line.startsWith("#")) continue;
    if (line.replace(/,$/, "") === parent.closer) {
      open.pop();
      continue;
    }

    const [, name, rest = ""] = ENTRY.exec(line.replace(/^\+ +/, "")) ?? [];
    const key = Array.isArray(parent.value) ? parent.value.length : name?.startsWith('"') ? unquote(name) : name;
    const text = rest.replace(/,$/, "").replace(/ # whitespace changes$/, "");
    if (key === undefined || key === "__proto__" || open.length > MAX_DEPTH) return at;
    const path = [...parent.path, key];
    const store = (value: Json): void => void Reflect.set(parent.value, key, value);

    if (text === "{" || text === "[") {
      const value = text === "{" ? {} : [];
      store(value);
      open.push({ value, path, closer: text === "{" ? "}" : "]" });
    } else if (text === "jsonencode(") {
      unknown.push(path);
      open.push({ value: [], path, closer: ")" });
    } else if (/^<<-?EOT$/.test(text)) {
      unknown.push(path);
      do at++;
      while (at < lines.length && !/^\s*EOT,?\s*$/.test(lines[at] ?? ""));
    } else if (/^(?:\(.*\)|jsonencode\(.*\))$/.test(text)) {
      unknown.push(path);
      store(null);
    } else {
      const value = parseScalar(text);
      if (value === undefined) return at;
      store(value);
    }
  }
  return open.length ? lines.length - 1 : { values, unknown, next: lines.length };
}

function parseScalar(text: string): Json | undefined {
  if (text.startsWith('"')) return unquote(text);
  return /^(?:true|false|null|\{\}|\[\]|-?(?:0|[1-9]\d*)(?:\.\d+)?(?:e[-+]?\d+)?)$/.test(text)
    ? (JSON.parse(text) as Json)
    : undefined;
}

/** Terraform prints a string as Go quotes it, which has a few escapes more than JSON. */
function unquote(quoted: string): string | undefined {
  try {
    const json = quoted.replace(
      /\\(?:x([\da-f]{2})|U([\da-f]{8})|(.))/g,
      (escape, byte?: string, wide?: string, letter?: string) => {
        const code = byte ?? wide ?? (letter === "a" ? "07" : letter === "v" ? "0b" : undefined);
        return code ? JSON.stringify(String.fromCodePoint(Number.parseInt(code, 16))).slice(1, -1) : escape;
      },
    );
    return JSON.parse(json) as string;
  } catch {
    return undefined;
  }
}
