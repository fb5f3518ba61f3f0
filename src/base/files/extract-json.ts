// Finds a state or a Terraform plan in output that a script or a CI system has mixed with log lines. So a user can give
// tfmend the output of `./tf.sh state pull` without cleaning it up:
//
//   10:00:01 Assuming the role
//   10:00:02 { "serial": 7 }       ->  { serial: 7 }
import { isObject, type Json, type JsonObject } from "../json.js";
import { plainLines, prefixPattern, withoutPrefix } from "../text/log-lines.js";
import { UserError } from "../user-error.js";

/** A document that is nested deeper is refused, because the functions that walk a value are recursive. */
export const MAX_JSON_DEPTH = 200;
/** Each `{` that does not start valid JSON can cost a pass over the file, so the search gives up after this many. */
const MAX_BROKEN_CANDIDATES = 40;

export interface JsonDocument {
  value: JsonObject;
  /** The text of the JSON object, without the log lines around it. */
  text: string;
}

export interface ExtractJsonOptions {
  /** The file's name, for messages. */
  name: string;
  /**
   * Returns true for the wanted document, and false for a log line that happens to be JSON too. It is not asked if the
   * whole text is one object.
   */
  recognise: (value: JsonObject) => boolean;
  /** Tells the user how to get a good file. */
  help: string;
}

/**
 * Returns the one JSON object in a text. The text may have log lines before and after the object, and a prefix on each
 * line. Throws a `UserError` if there is no such object, or more than one.
 *
 * No message of `JSON.parse` is passed on, because those messages quote the input, which can contain secrets.
 */
export function extractJson(text: string, options: ExtractJsonOptions): JsonDocument {
  const fail = (code: string, problem: string): UserError =>
    new UserError(code, `${options.name} ${problem}.`, { help: options.help });
  if (!/\S/.test(text)) throw fail("empty", "is empty");

  const wholeText = parseObject(text);
  const { documents, firstBroken }: SearchResult = wholeText ? { documents: [wholeText] } : searchLog(text, options);
  if (documents.length > 1)
    throw fail("several-documents", `holds ${documents.length} JSON documents, and only one can be read at a time`);
  const [document] = documents;
  if (!document) {
    if (!firstBroken) throw fail("not-json", "holds no JSON object of the expected kind");
    const { line, isTruncated } = firstBroken;
    if (isTruncated) throw fail("truncated", `is truncated: the JSON that starts on line ${line} never ends`);
    throw fail("invalid-json", `is not valid JSON: the object that starts on line ${line} is damaged`);
  }
  if (isDeeperThan(document.value, MAX_JSON_DEPTH))
    throw fail("too-deep", `is nested deeper than the limit of ${MAX_JSON_DEPTH} levels`);
  return document;
}

interface SearchResult {
  documents: JsonDocument[];
  /** The first `{` that looked like the start of an object, but was not valid JSON. */
  firstBroken?: { line: number; isTruncated: boolean };
}

/** Tries each line that has a `{` as the start of a JSON object. */
function searchLog(text: string, { recognise }: ExtractJsonOptions): SearchResult {
  const lines = plainLines(text);
  const result: SearchResult = { documents: [] };
  let failures = 0;
  for (let start = 0; start < lines.length && failures < MAX_BROKEN_CANDIDATES; start++) {
    const line = lines[start] ?? "";
    // An object starts with a `{` that is followed by a quoted key, or by the end of the line.
    const column = line.search(/\{\s*(?:"|$)/);
    if (column < 0) continue;

    // The text before the brace may be a prefix on every line, or may be on this line only. Both are tried.
    const prefix = prefixPattern(line.slice(0, column));
    const prefixes = prefix ? [prefix, undefined] : [undefined];
    const candidates = prefixes.map((pattern) => textToClosingBrace(lines, start, column, pattern));
    const parsed = candidates.map((candidate) => candidate && parseObject(candidate.text));
    const validIndex = parsed.findIndex(Boolean);
    const document = parsed[validIndex];
    if (document) {
      if (recognise(document.value)) result.documents.push(document);
      // The search goes on after the object, so that a nested object does not count as a second document.
      start = candidates[validIndex]?.lastLine ?? start;
    } else {
      failures++;
      result.firstBroken ??= { line: start + 1, isTruncated: !candidates[0] };
    }
  }
  return result;
}

/**
 * Returns the text from the opening brace at line `start` and `column` to its closing brace, or undefined if it is
 * never closed. If there is a `prefix`, it is removed from each line, and lines without it are skipped as unrelated log
 * lines.
 */
function textToClosingBrace(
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
      // Inside a string, the character after a backslash is skipped, so `\"` does not end the string.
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

/**
 * Returns whether a value is nested more than `levels` deep. This visits every value of a large document, so for speed
 * it calls itself only for lists and objects.
 */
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
