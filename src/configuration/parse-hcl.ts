import { lineCounter } from "../hcl/lines.js";
import { type Block, blocksOrErrorLine, type Expression, stringOf } from "../hcl/syntax.js";
import { type BlockHeader, invalidConfiguration } from "./block.js";
import type { Place } from "./configuration.js";

/** The attributes that tfmend looks at. No other value is kept, since it may be a secret. */
const VALUED = new Set(["from", "to", "source", "version", "destroy"]);

/** The top-level blocks of a file in HCL's native syntax. */
export function parseHcl(text: string, file: string): BlockHeader[] {
  const blocks = blocksOrErrorLine(text);
  if (typeof blocks === "number") throw invalidConfiguration({ file, line: blocks });
  const lineOf = lineCounter(text);
  return blocks.map((block) => summarise(block, { file, line: lineOf(block.start) }));
}

/** A block as the readers of a configuration take it. */
export function summarise({ type, labels, members, blocks }: Block, place: Place): BlockHeader {
  const attributes = members.flatMap(({ name = "", value }): [string, string][] => {
    if (type === "locals") return localsIn(name, value);
    return [[name, VALUED.has(name) ? valueOf(value.text) : ""]];
  });
  const inner = type === "removed" ? blocks.map((block) => summarise(block, place)) : [];
  return { type, labels: labels.map(({ name }) => name), attributes: new Map(attributes), blocks: inner, ...place };
}

/** The source of a local value, spaces and all. Each member of an object has its own entry, as `name.member`. */
function localsIn(name: string, { text, members }: Expression): [string, string][] {
  if (!members) return [[name, text]];
  return members.flatMap((member) =>
    member.name === undefined ? [] : localsIn(`${name}.${member.name}`, member.value),
  );
}

function valueOf(hcl: string): string {
  const bare = hcl.replace(/("(?:[^"\\\n]|\\.)*")|\s+|(?:#|\/\/).*|\/\*[^]*?\*\//g, "$1");
  return stringOf(bare) ?? bare;
}
