// The repair scripts carry this with them, and cannot carry the HCL parser, which is WebAssembly.
import { isObject, type Json } from "../base/json.js";

/** The types of a block and of those around it, outermost first. */
type BlockPath = readonly string[];

interface Span {
  readonly start: number;
  readonly end: number;
}

/** Whatever can hide a brace, and the braces themselves. */
const TOKEN = /(?:#|\/\/).*|\/\*[^]*?\*\/|<<-?([\w-]+)\r?\n(?:[^]*?\n)??[ \t]*\1(?=\r?\n|$)|["{}]/g;
const STRING_TOKEN = /\\.|\$\$\{|%%\{|[$%]\{|"/g;
const BLOCK_HEADER = /(?:^|[\n{]|\*\/)[ \t\uFEFF]*(([A-Za-z_][\w-]*)(?:[ \t]+(?:"[^"\n]*"|[\w-]+))*[ \t]*)$/;

/** A configuration, in the native or the JSON syntax, without the blocks at some paths. Native text keeps its line numbers. */
export function withoutBlocks(text: string, paths: readonly BlockPath[]): string {
  if (/^\s*\{/.test(text)) return jsonWithout(text, paths);
  let result = text;
  for (const { start, end } of findBlocks(text, paths).reverse())
    result = result.slice(0, start) + result.slice(start, end).replace(/[^\n]/g, "") + result.slice(end);
  return result;
}

export function hasBlock(text: string, path: BlockPath): boolean {
  return withoutBlocks(text, [path]) !== withoutBlocks(text, []);
}

/** Text that is not JSON stays as it is, for Terraform to report. */
function jsonWithout(text: string, paths: readonly BlockPath[]): string {
  try {
    const document = JSON.parse(text.trim()) as Json;
    return JSON.stringify(paths.reduce(withoutKey, document));
  } catch {
    return text;
  }
}

function withoutKey(value: Json, path: BlockPath): Json {
  if (Array.isArray(value)) return value.map((item) => withoutKey(item, path));
  const [key = "", ...rest] = path;
  if (!isObject(value) || !Object.hasOwn(value, key)) return value;
  const { [key]: inner = null, ...others } = value;
  return rest.length ? { ...value, [key]: withoutKey(inner, rest) } : others;
}

function findBlocks(text: string, paths: readonly BlockPath[]): Span[] {
  const wanted = new Set(paths.map((path) => path.join("/")));
  const open: { type: string; start: number }[] = [];
  const spans: Span[] = [];
  for (const { brace, at } of braces(text, 0)) {
    if (brace === "{") {
      const line = text.slice(text.lastIndexOf("\n", at) + 1, at);
      const [, header = "", type = ""] = BLOCK_HEADER.exec(line) ?? [];
      open.push({ type, start: at - header.length });
      continue;
    }
    const isWanted = wanted.has(open.map(({ type }) => type).join("/"));
    const block = open.pop();
    if (block && isWanted) spans.push({ start: block.start, end: at + 1 });
  }
  return spans;
}

/** The braces from a place on, except those in comments, heredocs and strings. */
function* braces(text: string, from: number): Generator<{ brace: string; at: number }> {
  const tokens = new RegExp(TOKEN);
  tokens.lastIndex = from;
  for (let match = tokens.exec(text); match; match = tokens.exec(text)) {
    const [token] = match;
    if (token === '"') tokens.lastIndex = endOfString(text, tokens.lastIndex);
    else if (token === "{" || token === "}") yield { brace: token, at: match.index };
  }
}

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

function endOfInterpolation(text: string, from: number): number {
  let depth = 1;
  for (const { brace, at } of braces(text, from)) {
    depth += brace === "{" ? 1 : -1;
    if (depth === 0) return at + 1;
  }
  return text.length;
}
