// Works out what the user's `moved`, `removed`, `import` and `resource` blocks mean for one instance in the state. The
// analysis needs that in order not to repair what the configuration already takes care of. For example, a `moved` block
// from `cloudflare_record.www` to `cloudflare_dns_record.www` means that tfmend need not write one.
//
// An address's `module` is its list of module calls: `module.site["eu"].a.b` has `[{ name: "site", key: "eu" }]`.
import {
  type Address,
  blockAddressOf,
  formatAddress,
  formatModule,
  type ModuleStep,
  resourceAddressOf,
} from "../state/address.js";
import { blockIndexOf, type ModuleIndex, moduleLabel, type Move, movesOneInstance } from "./block-index.js";
import type { Configuration, ImportBlock, MovedBlock, RemovedBlock, ResourceBlock } from "./configuration.js";

/** A module that contains an address, directly or through other modules. */
interface EnclosingModule {
  /** How deeply the module is nested: 0 for the root module, 1 for a module that the root calls. */
  readonly depth: number;
  /**
   * The module's blocks by address. `instanceMoves` has the `moved` blocks with a key, and `wholeMoves` those without.
   */
  readonly index: ModuleIndex;
}

interface MatchingMove {
  readonly move: Move;
  /** The depth of the module that contains the `moved` block. */
  readonly depth: number;
}

/**
 * Returns the address that an instance has after the user's `moved` blocks, and the blocks that move it, in order.
 * `whole` is true for a block that moves a whole resource, and not one instance or a module.
 *
 *   t.a["k"], with moved { from = t.a, to = u.b }  ->  u.b["k"]
 */
export function followMoves(
  configuration: Configuration,
  address: Address,
): { address: Address; blocks: { block: MovedBlock; whole: boolean }[] } {
  const blocks: { block: MovedBlock; whole: boolean }[] = [];
  // Terraform applies each `moved` block of a module call only once. That also ends a cycle of moves.
  const appliedMoves = new Set<Move>();
  let current = address;
  for (;;) {
    const next = matchingMoves(configuration, current).find(({ move }) => !appliedMoves.has(move));
    if (!next) return { address: current, blocks };
    const { block } = next.move;
    appliedMoves.add(next.move);
    blocks.push({ block, whole: block.from.kind === "resource" && !movesOneInstance(block) });
    current = destination(block, current, next.depth);
  }
}

/**
 * Returns the moves whose `from` covers an address, from the narrowest to the widest: the instance, its resource, then
 * each module around the resource. Terraform applies the moves in that order too.
 */
function matchingMoves(configuration: Configuration, address: Address): MatchingMove[] {
  const modules = enclosingModules(configuration, address);
  // A block's addresses are relative to its own module. So `module.site.a.b` is looked up as `a.b` in the module
  // `site`, and as `module.site.a.b` in the root module.
  const lookUp = (table: "instanceMoves" | "wholeMoves", labelAtDepth: (depth: number) => string): MatchingMove[] => {
    const matches: MatchingMove[] = [];
    for (const { depth, index } of modules) {
      const move = index[table].get(labelAtDepth(depth));
      if (move) matches.push({ move, depth });
    }
    return matches;
  };
  return [
    ...lookUp("instanceMoves", (depth) => formatAddress(relativeTo(depth, address))),
    ...lookUp("wholeMoves", (depth) => formatAddress(resourceAddressOf(relativeTo(depth, address)))),
    ...selfAndAncestors(address.module).flatMap((module) => [
      ...lookUp("instanceMoves", (depth) => formatModule(module.slice(depth))),
      ...lookUp("wholeMoves", (depth) => formatModule(withLastKey(module, undefined).slice(depth))),
    ]),
  ];
}

/** Returns an address after one `moved` block, which is in the module at `depth`. */
function destination(block: MovedBlock, address: Address, depth: number): Address {
  const { from, to } = block;
  const blockModule = address.module.slice(0, depth);
  // If a whole resource or module moves, each of its instances keeps its key.
  const keepsKey = !movesOneInstance(block);
  if (to.kind === "resource") {
    const key = keepsKey ? address.key : to.address.key;
    return { ...to.address, module: [...blockModule, ...to.address.module], key };
  }
  // A module moves: the calls that `from` names are replaced, and the calls nested in them are kept.
  const endOfFrom = depth + (from.kind === "module" ? from.module.length : 0);
  const newCalls = keepsKey ? withLastKey(to.module, address.module[endOfFrom - 1]?.key) : to.module;
  return { ...address, module: [...blockModule, ...newCalls, ...address.module.slice(endOfFrom)] };
}

/**
 * Returns the `resource` block of an instance, or undefined if the configuration has none. Returns "unknown" if the
 * instance's module, or a module that calls it, could not be read.
 */
export function declaredResource(
  configuration: Configuration,
  address: Address,
): ResourceBlock | undefined | "unknown" {
  const { modules, unread } = blockIndexOf(configuration);
  if (selfAndAncestors(address.module).some((module) => unread.has(moduleLabel(module)))) return "unknown";
  const label = formatAddress({ ...resourceAddressOf(address), module: [] });
  return modules.get(moduleLabel(address.module))?.resources.get(label);
}

/** Returns the `removed` block for an instance's resource or for a module around it, or undefined if there is none. */
export function removedBlockFor(configuration: Configuration, address: Address): RemovedBlock | undefined {
  const resource = blockAddressOf(address);
  const blocks = enclosingModules(configuration, address).flatMap(({ depth, index }) => {
    const relativeAddress = relativeTo(depth, resource);
    const labels = [formatAddress(relativeAddress), ...selfAndAncestors(relativeAddress.module).map(formatModule)];
    return labels.flatMap((label) => index.removed.get(label) ?? []);
  });
  // If several blocks cover the instance, one with `destroy = false` is enough for Terraform to keep the live object.
  return blocks.find(({ destroys }) => !destroys) ?? blocks[0];
}

/**
 * Returns the `import` block for exactly this instance. Failing that, it returns one for the same resource with
 * `for_each` or a computed key, which may import the instance. Only the root module's blocks count.
 */
export function importBlockFor(configuration: Configuration, address: Address): ImportBlock | undefined {
  // The root module's key is "".
  const root = blockIndexOf(configuration).modules.get("");
  return (
    root?.instanceImports.get(formatAddress(address)) ?? root?.wholeImports.get(formatAddress(blockAddressOf(address)))
  );
}

/** Returns the modules that contain an address, from its own module up to the root. Unread modules are left out. */
function enclosingModules(configuration: Configuration, address: Address): EnclosingModule[] {
  const { modules } = blockIndexOf(configuration);
  const rootModule: ModuleStep[] = [];
  const enclosing: EnclosingModule[] = [];
  for (const module of [...selfAndAncestors(address.module), rootModule]) {
    const index = modules.get(moduleLabel(module));
    if (index) enclosing.push({ depth: module.length, index });
  }
  return enclosing;
}

/** For `module.a.module.b`, returns `module.a.module.b` and `module.a`. The root module is left out. */
function selfAndAncestors(module: readonly ModuleStep[]): ModuleStep[][] {
  return module.map((_, up) => module.slice(0, module.length - up));
}

/** Returns an address as the module at `depth` would write it: at depth 1, `module.site.a.b` is `a.b`. */
function relativeTo(depth: number, address: Address): Address {
  return { ...address, module: address.module.slice(depth) };
}

/** Returns module calls with another key on the last call: `module.a["x"]` with "y" becomes `module.a["y"]`. */
function withLastKey(module: readonly ModuleStep[], key: ModuleStep["key"]): ModuleStep[] {
  return module.map((step, at) => (at === module.length - 1 ? { name: step.name, key } : step));
}
