import { blockOf, formatAddress, formatModule, type Step } from "../state/address.js";
import type {
  Configuration,
  Endpoint,
  ImportBlock,
  ModuleConfig,
  MovedBlock,
  RemovedBlock,
  ResourceBlock,
} from "./configuration.js";

/** A block in one module call. Calls of one directory share the block, but each has a move of its own. */
export interface Move {
  readonly block: MovedBlock;
}

/** The blocks of one module call, by the address that they name, relative to that module. */
export interface ModuleIndex {
  readonly resources: ReadonlyMap<string, ResourceBlock>;
  readonly instanceMoves: ReadonlyMap<string, Move>;
  readonly wholeMoves: ReadonlyMap<string, Move>;
  readonly removed: ReadonlyMap<string, RemovedBlock>;
  readonly instanceImports: ReadonlyMap<string, ImportBlock>;
  readonly wholeImports: ReadonlyMap<string, ImportBlock>;
}

interface Index {
  readonly modules: ReadonlyMap<string, ModuleIndex>;
  readonly unread: ReadonlySet<string>;
}

const indexes = new WeakMap<Configuration, Index>();

/** Built once for a configuration, because every instance of a state is looked up in it. */
export function indexOf(configuration: Configuration): Index {
  const index = indexes.get(configuration) ?? {
    modules: new Map([...configuration.modules].map(([label, module]) => [label, indexModule(module)])),
    unread: new Set(configuration.unread.map(({ module }) => module)),
  };
  indexes.set(configuration, index);
  return index;
}

/** A module's key in `Configuration.modules`. */
export function moduleLabel(module: readonly Step[]): string {
  return formatModule(module.map(({ name }) => ({ name })));
}

/** With a key on either side both sides are instances, and a side without a key is the instance that has none. */
export function movesOneInstance({ from, to }: MovedBlock): boolean {
  return [from, to].some((side) => (side.kind === "resource" ? side.address : side.module.at(-1))?.key !== undefined);
}

function indexModule({ resources, moved, removed, imports }: ModuleConfig): ModuleIndex {
  const moves = (oneInstance: boolean): Map<string, Move> =>
    firstBy(
      moved.filter((block) => movesOneInstance(block) === oneInstance).map((block) => ({ block })),
      ({ block }) => formatEndpoint(block.from),
    );
  const importsFor = (any: boolean): Map<string, ImportBlock> =>
    firstBy(
      imports.filter(({ anyInstance }) => anyInstance === any),
      ({ to }) => formatAddress(to),
    );
  return {
    resources: firstBy(resources, ({ type, name }) => `${type}.${name}`),
    instanceMoves: moves(true),
    wholeMoves: moves(false),
    removed: firstBy(removed, ({ from }) =>
      from.kind === "resource" ? formatAddress(blockOf(from.address)) : moduleLabel(from.module),
    ),
    instanceImports: importsFor(false),
    wholeImports: importsFor(true),
  };
}

function formatEndpoint(endpoint: Endpoint): string {
  return endpoint.kind === "resource" ? formatAddress(endpoint.address) : formatModule(endpoint.module);
}

/** Of two blocks for one address, the first in file order counts. */
function firstBy<Item>(items: readonly Item[], labelOf: (item: Item) => string): Map<string, Item> {
  return new Map(items.toReversed().map((item) => [labelOf(item), item]));
}
