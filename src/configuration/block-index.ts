// The analysis asks of every instance in a state whether a `resource`, `moved`, `removed` or `import` block names it.
// This file indexes those blocks by address, so that each answer is one lookup. For example, a `moved` block with
// `from = cloudflare_record.www` is in `wholeMoves` under "cloudflare_record.www". A label is an address as text.
import { blockAddressOf, formatAddress, formatModule, type ModuleStep } from "../state/address.js";
import type {
  Configuration,
  ImportBlock,
  ModuleConfig,
  MovedBlock,
  MoveEndpoint,
  RemovedBlock,
  ResourceBlock,
} from "./configuration.js";

/**
 * A `moved` block in one module call. Two calls of the same directory share the block, but Terraform applies the block
 * once for each call. So each call gets a separate `Move`, which `followMoves` tells apart by identity.
 */
export interface Move {
  readonly block: MovedBlock;
}

/** The blocks of one module call. Each map's key is the address that the block names, relative to that module. */
export interface ModuleIndex {
  readonly resources: ReadonlyMap<string, ResourceBlock>;
  /** The `moved` blocks with a key, which move one instance, by their `from`. */
  readonly instanceMoves: ReadonlyMap<string, Move>;
  /** The `moved` blocks without a key, which move every instance of a resource or a module, by their `from`. */
  readonly wholeMoves: ReadonlyMap<string, Move>;
  /** The `removed` blocks, by their `from` without keys. */
  readonly removed: ReadonlyMap<string, RemovedBlock>;
  /** The `import` blocks for one known instance, by their `to`. */
  readonly instanceImports: ReadonlyMap<string, ImportBlock>;
  /** The `import` blocks with `for_each` or a computed key, by their `to` without keys. */
  readonly wholeImports: ReadonlyMap<string, ImportBlock>;
}

interface BlockIndex {
  /** The key is the module's label, such as "module.site". The root module's label is "". */
  readonly modules: ReadonlyMap<string, ModuleIndex>;
  /** The labels of the module calls that could not be read. */
  readonly unread: ReadonlySet<string>;
}

const indexes = new WeakMap<Configuration, BlockIndex>();

/** Returns the index of a configuration. The index is built once and cached. */
export function blockIndexOf(configuration: Configuration): BlockIndex {
  const index = indexes.get(configuration) ?? {
    modules: new Map([...configuration.modules].map(([label, module]) => [label, indexModule(module)])),
    unread: new Set(configuration.unread.map(({ module }) => module)),
  };
  indexes.set(configuration, index);
  return index;
}

/**
 * Returns a module's key in `Configuration.modules`, which is its address without keys: `module.site["eu"].module.dns`
 * becomes `module.site.module.dns`.
 */
export function moduleLabel(module: readonly ModuleStep[]): string {
  return formatModule(module.map(({ name }) => ({ name })));
}

/**
 * Returns whether a `moved` block moves one instance, and not a whole resource or module. That is so if either side has
 * a key. In `from = a.b`, `to = a.b[0]`, `a.b` then means the one instance that has no key.
 */
export function movesOneInstance({ from, to }: MovedBlock): boolean {
  return hasKey(from) || hasKey(to);
}

function hasKey(endpoint: MoveEndpoint): boolean {
  const key = endpoint.kind === "resource" ? endpoint.address.key : endpoint.module.at(-1)?.key;
  return key !== undefined;
}

function indexModule({ resources, moved, removed, imports }: ModuleConfig): ModuleIndex {
  return {
    resources: indexBy(resources, ({ type, name }) => `${type}.${name}`),
    instanceMoves: indexMoves(moved.filter(movesOneInstance)),
    wholeMoves: indexMoves(moved.filter((block) => !movesOneInstance(block))),
    removed: indexBy(removed, ({ from }) =>
      from.kind === "resource" ? formatAddress(blockAddressOf(from.address)) : moduleLabel(from.module),
    ),
    instanceImports: indexImports(imports.filter(({ anyInstance }) => !anyInstance)),
    wholeImports: indexImports(imports.filter(({ anyInstance }) => anyInstance)),
  };
}

function indexMoves(blocks: readonly MovedBlock[]): Map<string, Move> {
  const moves = blocks.map((block) => ({ block }));
  return indexBy(moves, ({ block }) => formatEndpoint(block.from));
}

function indexImports(blocks: readonly ImportBlock[]): Map<string, ImportBlock> {
  return indexBy(blocks, ({ to }) => formatAddress(to));
}

function formatEndpoint(endpoint: MoveEndpoint): string {
  return endpoint.kind === "resource" ? formatAddress(endpoint.address) : formatModule(endpoint.module);
}

/** Indexes blocks by address. If two have the same address, the first in file order is kept. */
function indexBy<Item>(items: readonly Item[], labelOf: (item: Item) => string): Map<string, Item> {
  // A `Map` keeps the last value for a key, so the items are reversed.
  return new Map(items.toReversed().map((item) => [labelOf(item), item]));
}
