import { blockOf, parseAddress, parseModule } from "../state/address.js";
import { type BlockHeader, invalidConfiguration } from "./block.js";
import type { Endpoint, ImportBlock, MovedBlock, RemovedBlock } from "./configuration.js";

export function toMovedBlock(block: BlockHeader): MovedBlock {
  const [from, to] = [endpoint(block, "from"), endpoint(block, "to")];
  if (from.kind !== to.kind) throw invalidConfiguration(block, "a moved block between a module and a resource");
  return { file: block.file, line: block.line, from, to };
}

export function toRemovedBlock(block: BlockHeader): RemovedBlock {
  const keeps = block.blocks.some(
    ({ type, attributes }) => type === "lifecycle" && attributes.get("destroy") === "false",
  );
  return { file: block.file, line: block.line, from: endpoint(block, "from"), destroys: !keeps };
}

export function toImportBlock(block: BlockHeader): ImportBlock {
  const text = addressText(block, "to");
  const exact = parseAddress(text);
  const address = exact ?? parseAddress(withoutKeys(text));
  if (!address) throw noAddress(block, "to");
  const anyInstance = !exact || block.attributes.has("for_each");
  return { file: block.file, line: block.line, to: anyInstance ? blockOf(address) : address, anyInstance };
}

function endpoint(block: BlockHeader, name: string): Endpoint {
  const text = addressText(block, name);
  const address = parseAddress(text);
  if (address) return { kind: "resource", address };
  const module = parseModule(text);
  if (module?.length) return { kind: "module", module };
  throw noAddress(block, name);
}

/** Takes off `"${...}"` and parentheses, and spells the legacy index `a.b.0` as `a.b[0]`. */
function addressText(block: BlockHeader, name: string): string {
  return (block.attributes.get(name) ?? "")
    .replace(/^"?\$\{(.*)\}"?$/s, "$1")
    .replace(/^\((.*)\)$/s, "$1")
    .trim()
    .replace(/("(?:[^"\\]|\\.)*")|\.(\d+)/g, (_, quoted?: string, index?: string) => quoted ?? `[${index ?? ""}]`);
}

/** A computed key is any expression, so it may hold brackets and strings of its own. */
function withoutKeys(text: string): string {
  let depth = 0;
  let rest = "";
  for (const [token] of text.matchAll(/"(?:[^"\\]|\\.)*"|./gs)) {
    if (token === "[") depth++;
    else if (token === "]") depth--;
    else if (depth === 0) rest += token;
  }
  return rest;
}

function noAddress(block: BlockHeader, name: string): Error {
  return invalidConfiguration(block, `no address in \`${name}\` of the ${block.type} block`);
}
