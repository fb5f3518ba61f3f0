// Removes blocks from a configuration file: for example `backend` before the file is hashed, or OpenTofu's state
// encryption from a temporary copy. This code is also bundled with the repair scripts, which cannot include the HCL
// parser because that is WebAssembly. So it finds a block only by matching braces.
import { isObject, type Json } from "../base/json.js";

/** The types of a block and of the blocks around it, outermost first, such as `["terraform", "backend"]`. */
type BlockPath = readonly string[];

interface Span {
  readonly start: number;
  readonly end: number;
}

/** Matches a brace, or something in which a brace does not count: a comment, a heredoc or the start of a string. */
const CODE_TOKEN = /(?:#|\/\/).*|\/\*[^]*?\*\/|<<-?([\w-]+)\r?\n(?:[^]*?\n)??[ \t]*\1(?=\r?\n|$)|["{}]/g;
/** Inside a string, matches an escape, the start of an interpolation or a directive, or the closing quote. */
const STRING_TOKEN = /\\.|\$\$\{|%%\{|[$%]\{|"/g;
/** Matches the text before a block's opening brace, such as `backend "s3" `. The groups are the header and its type. */
const BLOCK_HEADER = /(?:^|[\n{]|\*\/)[ \t\uFEFF]*(([A-Za-z_][\w-]*)(?:[ \t]+(?:"[^"\n]*"|[\w-]+))*[ \t]*)$/;

/**
 * Removes the blocks at the given paths from a file in HCL's native or JSON syntax. In the native syntax, the lines of
 * a removed block stay as blank lines, so that no line changes its number.
 *
 *   terraform { backend "s3" {} }, [["terraform", "backend"]]  ->  terraform {  }
 */
export function withoutBlocks(text: string, paths: readonly BlockPath[]): string {
  // Only a file in the JSON syntax, such as main.tf.json, starts with a brace.
  if (/^\s*\{/.test(text)) return jsonWithoutBlocks(text, paths);
  let result = text;
  // The last block goes first, so that the offsets of the others stay valid.
  for (const { start, end } of findBlocks(text, paths).reverse()) {
    const lineBreaks = result.slice(start, end).replace(/[^\n]/g, "");
    result = result.slice(0, start) + lineBreaks + result.slice(end);
  }
  return result;
}

/** Returns whether a file has a block at this path, such as `["terraform", "cloud"]`. */
export function hasBlock(text: string, path: BlockPath): boolean {
  // The result is not compared with `text` itself, because JSON is reformatted even if nothing is removed.
  return withoutBlocks(text, [path]) !== withoutBlocks(text, []);
}

/** If the text is not valid JSON, it is returned unchanged, so that Terraform reports the error. */
function jsonWithoutBlocks(text: string, paths: readonly BlockPath[]): string {
  try {
    const document = JSON.parse(text.trim()) as Json;
    return JSON.stringify(paths.reduce(withoutKey, document));
  } catch {
    return text;
  }
}

/** Removes the key at a path. In the JSON syntax, a block may be a list of objects, so each element is searched. */
function withoutKey(value: Json, path: BlockPath): Json {
  if (Array.isArray(value)) return value.map((item) => withoutKey(item, path));
  const [key = "", ...rest] = path;
  if (!isObject(value) || !Object.hasOwn(value, key)) return value;
  const { [key]: inner = null, ...otherMembers } = value;
  return rest.length ? { ...value, [key]: withoutKey(inner, rest) } : otherMembers;
}

/** Returns where each block at one of the paths is, from the start of its header to its closing brace. */
function findBlocks(text: string, paths: readonly BlockPath[]): Span[] {
  const wanted = new Set(paths.map((path) => path.join("/")));
  const openBlocks: { type: string; start: number }[] = [];
  const spans: Span[] = [];
  for (const { brace, at } of braces(text, 0)) {
    if (brace === "{") {
      const line = text.slice(text.lastIndexOf("\n", at) + 1, at);
      // A brace without a header, as in `tags = {`, gets the type "", so nothing inside it matches a path.
      const [, header = "", type = ""] = BLOCK_HEADER.exec(line) ?? [];
      openBlocks.push({ type, start: at - header.length });
      continue;
    }
    const isWanted = wanted.has(openBlocks.map(({ type }) => type).join("/"));
    const block = openBlocks.pop();
    if (block && isWanted) spans.push({ start: block.start, end: at + 1 });
  }
  return spans;
}

/** Yields the braces from an offset on, except those in comments, heredocs and strings. */
function* braces(text: string, from: number): Generator<{ brace: string; at: number }> {
  const tokens = new RegExp(CODE_TOKEN);
  tokens.lastIndex = from;
  for (let match = tokens.exec(text); match; match = tokens.exec(text)) {
    const [token] = match;
    if (token === '"') tokens.lastIndex = endOfString(text, tokens.lastIndex);
    else if (token === "{" || token === "}") yield { brace: token, at: match.index };
  }
}

/** Returns the offset after the closing quote. `from` is the offset after the opening quote. */
function endOfString(text: string, from: number): number {
  const tokens = new RegExp(STRING_TOKEN);
  tokens.lastIndex = from;
  for (let match = tokens.exec(text); match; match = tokens.exec(text)) {
    const [token] = match;
    if (token === '"') return tokens.lastIndex;
    if (token === "${" || token === "%{") tokens.lastIndex = endOfInterpolation(text, tokens.lastIndex);
  }
  return text.length;
}

/** Returns the offset after the closing brace. `from` is the offset after `${` or `%{`. */
function endOfInterpolation(text: string, from: number): number {
  let depth = 1;
  for (const { brace, at } of braces(text, from)) {
    depth += brace === "{" ? 1 : -1;
    if (depth === 0) return at + 1;
  }
  return text.length;
}
