import { isObject, type Json, type JsonObject } from "../json.js";
import { plainLines, prefixPattern, withoutPrefix } from "../text/log-lines.js";
import { UserError } from "../user-error.js";

export const MAX_DEPTH = 200;
/** Each broken candidate can cost a pass over the file, so the search gives up after this many. */
const MAX_BROKEN_CANDIDATES = 40;

export interface JsonDocument {
  value: JsonObject;
  /** The JSON alone, without whatever surrounded it. */
  text: string;
}

export interface Sought {
  /** The file's name, for messages. */
  name: string;
  /** Tells the document from log lines that are JSON too. */
  recognise: (value: JsonObject) => boolean;
  /** How to get a good file. */
  help: string;
}

/**
 * Finds the one JSON object in a text that may have a wrapper's log lines before it, after it, or in front of each of
 * its lines. JSON.parse quotes its input when it fails, so none of its messages is passed on.
 */
export function extractJson(text: string, sought: Sought): JsonDocument {
  const fail = (code: string, problem: string): UserError =>
    new UserError(code, `${sought.name} ${problem}.`, { help: sought.help });
  if (!/\S/.test(text)) throw fail("empty", "is empty");

  const whole = parseObject(text);
  const { found, broken } = whole ? { found: [whole], broken: undefined } : search(text, sought);
  const [document, second] = found;
  if (second)
    throw fail("several-documents", `holds ${found.length} JSON documents, and only one can be read at a time`);
  if (!document) {
    if (broken?.cut) throw fail("truncated", `is truncated: the JSON that starts on line ${broken.line} never ends`);
    if (broken)
      throw fail("invalid-json", `is not valid JSON: the object that starts on line ${broken.line} is damaged`);
    throw fail("not-json", "holds no JSON object of the expected kind");
  }
  if (isDeeperThan(document.value, MAX_DEPTH))
    throw fail("too-deep", `is nested deeper than the limit of ${MAX_DEPTH} levels`);
  return document;
}

interface Search {
  found: JsonDocument[];
  broken: { line: number; cut: boolean } | undefined;
}

function search(text: string, { recognise }: Sought): Search {
  const lines = plainLines(text);
  const result: Search = { found: [], broken: undefined };
  let failures = 0;
  for (let start = 0; start < lines.length && failures < MAX_BROKEN_CANDIDATES; start++) {
    const line = lines[start] ?? "";
    const column = line.search(/\{\s*(?:"|$)/);
    if (column < 0) continue;

    const prefix = prefixPattern(line.slice(0, column));
    const prefixes = prefix ? [prefix, undefined] : [undefined];
    const spans = prefixes.map((pattern) => balancedSpan(lines, start, column, pattern));
    const parsed = spans.map((span) => span && parseObject(span.text));
    const index = parsed.findIndex(Boolean);
    const document = parsed[index];
    if (document) {
      if (recognise(document.value)) result.found.push(document);
      start = spans[index]?.lastLine ?? start;
    } else {
      failures++;
      result.broken ??= { line: start + 1, cut: !spans[0] };
    }
  }
  return result;
}

/** The text from an opening brace to its partner. With a prefix, lines that lack it are other log lines. */
function balancedSpan(
  lines: readonly string[],
  start: number,
  column: number,
  prefix: RegExp | undefined,
): { text: string; lastLine: number } | undefined {
  const parts: string[] = [];
  let depth = 0;
  for (let index = start; index < lines.length; index++) {
    const raw = lines[index] ?? "";
    const line = index === start ? raw.slice(column) : withoutPrefix(raw, prefix);
    if (line === undefined) continue;
    let inString = false;
    for (let at = 0; at < line.length; at++) {
      const character = line[at];
      if (character === '"') inString = !inString;
      else if (inString) at += character === "\\" ? 1 : 0;
      else if (character === "{") depth++;
      else if (character === "}" && --depth === 0) {
        return { text: `${[...parts, line.slice(0, at + 1)].join("\n")}\n`, lastLine: index };
      }
    }
    parts.push(line);
  }
  return undefined;
}

function parseObject(text: string): JsonDocument | undefined {
  try {
    const value: unknown = JSON.parse(text);
    return isObject(value) ? { value, text } : undefined;
  } catch {
    return undefined;
  }
}

/** This visits every value of a document, so it makes a call only for those that hold others. */
function isDeeperThan(value: JsonObject | Json[], levels: number): boolean {
  if (levels === 0) return true;
  if (Array.isArray(value)) {
    for (const item of value) if (typeof item === "object" && item && isDeeperThan(item, levels - 1)) return true;
    return false;
  }
  for (const key in value) {
    const item = value[key];
    if (typeof item === "object" && item && isDeeperThan(item, levels - 1)) return true;
  }
  return false;
}
