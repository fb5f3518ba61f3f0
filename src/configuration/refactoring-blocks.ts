// Reads the addresses in `moved`, `removed` and `import` blocks, so that the analysis can match those blocks with the
// instances in a state. For example, the text `from = a.b[0]` becomes `{ kind: "resource", address }`, and
// `from = module.site` becomes `{ kind: "module", module }`. An address that is not valid throws a `UserError`.
import { blockAddressOf, parseAddress, parseModule } from "../state/address.js";
import { type BlockSummary, invalidConfiguration } from "./block-summary.js";
import type { ImportBlock, MovedBlock, MoveEndpoint, RemovedBlock } from "./configuration.js";

export function toMovedBlock(block: BlockSummary): MovedBlock {
  const [from, to] = [readEndpoint(block, "from"), readEndpoint(block, "to")];
  if (from.kind !== to.kind) throw invalidConfiguration(block, "a moved block between a module and a resource");
  return { file: block.file, line: block.line, from, to };
}

export function toRemovedBlock(block: BlockSummary): RemovedBlock {
  const keepsObject = block.blocks.some(
    ({ type, attributes }) => type === "lifecycle" && attributes.get("destroy") === "false",
  );
  return { file: block.file, line: block.line, from: readEndpoint(block, "from"), destroys: !keepsObject };
}

/**
 * Reads an `import` block. If a key is computed, as in `to = a.b[each.key]`, the result's `to` is `a.b`, and
 * `anyInstance` is true.
 */
export function toImportBlock(block: BlockSummary): ImportBlock {
  const text = addressText(block, "to");
  const exactAddress = parseAddress(text);
  const address = exactAddress ?? parseAddress(withoutKeys(text));
  if (!address) throw noAddressError(block, "to");
  const anyInstance = !exactAddress || block.attributes.has("for_each");
  return { file: block.file, line: block.line, to: anyInstance ? blockAddressOf(address) : address, anyInstance };
}

function readEndpoint(block: BlockSummary, argument: string): MoveEndpoint {
  const text = addressText(block, argument);
  const address = parseAddress(text);
  if (address) return { kind: "resource", address };
  const module = parseModule(text);
  // An empty list would be the root module, which no block can name.
  if (module?.length) return { kind: "module", module };
  throw noAddressError(block, argument);
}

/**
 * Returns an argument's value in the form that `parseAddress` reads. A `"${...}"` or parentheses around the value are
 * removed, and the legacy index `a.b.0` becomes `a.b[0]`. A quoted key such as `["v.1"]` stays as it is.
 */
function addressText(block: BlockSummary, argument: string): string {
  return (block.attributes.get(argument) ?? "")
    .replace(/^"?\$\{(.*)\}"?$/s, "$1")
    .replace(/^\((.*)\)$/s, "$1")
    .trim()
    .replace(/("(?:[^"\\]|\\.)*")|\.(\d+)/g, (_, quoted?: string, index?: string) => quoted ?? `[${index ?? ""}]`);
}

/**
 * Removes every key from an address: `a.b[var.keys["x"]]` becomes `a.b`. A computed key can be any expression, so it
 * may contain brackets and strings of its own.
 */
function withoutKeys(text: string): string {
  let depth = 0;
  let outsideBrackets = "";
  for (const [token] of text.matchAll(/"(?:[^"\\]|\\.)*"|./gs)) {
    if (token === "[") depth++;
    else if (token === "]") depth--;
    else if (depth === 0) outsideBrackets += token;
  }
  return outsideBrackets;
}

function noAddressError(block: BlockSummary, argument: string): Error {
  return invalidConfiguration(block, `no address in \`${argument}\` of the ${block.type} block`);
}
