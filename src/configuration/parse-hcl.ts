// Reads a .tf file, or a lock file, into a summary of each top-level block. A summary is enough to see which resources,
// module calls and `moved` blocks a module has. It keeps few values, and is not used to edit the file.
import { lineCounter } from "../hcl/lines.js";
import { type Block, blocksOrErrorLine, type Expression, stringOf } from "../hcl/syntax.js";
import { type BlockSummary, invalidConfiguration } from "./block-summary.js";
import type { FileLocation } from "./configuration.js";

/**
 * The arguments whose values tfmend reads. Outside `locals`, any other value is dropped, because it may be a secret.
 */
const ARGUMENTS_WITH_VALUES = new Set(["from", "to", "source", "version", "destroy"]);

/** Reads the top-level blocks of a file in HCL's native syntax. Throws a `UserError` if it has a syntax error. */
export function parseHcl(text: string, file: string): BlockSummary[] {
  const blocks = blocksOrErrorLine(text);
  // A number is the line of the syntax error.
  if (typeof blocks === "number") throw invalidConfiguration({ file, line: blocks });
  const lineOf = lineCounter(text);
  return blocks.map((block) => toBlockSummary(block, { file, line: lineOf(block.start) }));
}

/**
 * Reduces a parsed block to its type, its labels, the names of its arguments and the few values that tfmend reads.
 *
 *   module "site" { source = "../site", token = "abc" }  ->  attributes: Map { "source" => "../site", "token" => "" }
 */
export function toBlockSummary({ type, labels, members, blocks }: Block, location: FileLocation): BlockSummary {
  const attributes = members.flatMap(({ name = "", value }): [string, string][] => {
    if (type === "locals") return flattenLocal(name, value);
    return [[name, ARGUMENTS_WITH_VALUES.has(name) ? compactValue(value.text) : ""]];
  });
  // The only nested block that tfmend reads is `lifecycle { destroy = false }` in a `removed` block.
  const nestedBlocks = type === "removed" ? blocks.map((block) => toBlockSummary(block, location)) : [];
  return {
    type,
    labels: labels.map(({ name }) => name),
    attributes: new Map(attributes),
    blocks: nestedBlocks,
    ...location,
  };
}

/**
 * Returns the name and the unchanged source text of a local value. An object is split into its members:
 * `zones = { main = a.b.id }` becomes `["zones.main", "a.b.id"]`.
 */
function flattenLocal(name: string, { text, members }: Expression): [string, string][] {
  if (!members) return [[name, text]];
  // A member with a computed key has no name, and is left out.
  return members.flatMap((member) =>
    member.name === undefined ? [] : flattenLocal(`${name}.${member.name}`, member.value),
  );
}

/**
 * Returns the value of a string literal. For any other expression, returns the source without spaces and comments:
 * `a.b[ 0 ]` becomes `a.b[0]`.
 */
function compactValue(hcl: string): string {
  // A quoted string is captured and put back, so that a space or a `#` inside the string stays.
  const compact = hcl.replace(/("(?:[^"\\\n]|\\.)*")|\s+|(?:#|\/\/).*|\/\*[^]*?\*\//g, "$1");
  return stringOf(compact) ?? compact;
}
