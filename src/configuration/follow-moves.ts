import { type Address, blockOf, formatAddress, formatModule, resourceOf, type Step } from "../state/address.js";
import { indexOf, type ModuleIndex, moduleLabel, type Move, movesOneInstance } from "./block-index.js";
import type { Configuration, ImportBlock, MovedBlock, RemovedBlock, ResourceBlock } from "./configuration.js";

/** A module on the way from the root to an address, and how many steps of the address lead to it. */
interface Holder {
  readonly depth: number;
  readonly index: ModuleIndex;
}

interface Match {
  readonly move: Move;
  readonly depth: number;
}

/** Where the user's `moved` blocks take an instance, and the blocks that take it there, in order. */
export function followMoves(
  configuration: Configuration,
  address: Address,
): { address: Address; blocks: { block: MovedBlock; whole: boolean }[] } {
  const blocks: { block: MovedBlock; whole: boolean }[] = [];
  // Terraform runs each block of a module call once, which also ends a cycle.
  const used = new Set<Move>();
  let current = address;
  for (;;) {
    const next = matchingMoves(configuration, current).find(({ move }) => !used.has(move));
    if (!next) return { address: current, blocks };
    const { block } = next.move;
    used.add(next.move);
    blocks.push({ block, whole: block.from.kind === "resource" && !movesOneInstance(block) });
    current = destination(block, current, next.depth);
  }
}

/** The narrowest first: Terraform moves a thing before it moves what contains it. */
function matchingMoves(configuration: Configuration, address: Address): Match[] {
  const holders = holdersOf(configuration, address);
  const lookUp = (table: "instanceMoves" | "wholeMoves", labelFrom: (depth: number) => string): Match[] =>
    holders.flatMap(({ depth, index }) => {
      const move = index[table].get(labelFrom(depth));
      return move ? [{ move, depth }] : [];
    });
  return [
    ...lookUp("instanceMoves", (depth) => formatAddress(relativeTo(depth, address))),
    ...lookUp("wholeMoves", (depth) => formatAddress(resourceOf(relativeTo(depth, address)))),
    ...ancestors(address.module).flatMap((module) => [
      ...lookUp("instanceMoves", (depth) => formatModule(module.slice(depth))),
      ...lookUp("wholeMoves", (depth) => formatModule(withLastKey(module, undefined).slice(depth))),
    ]),
  ];
}

function destination(block: MovedBlock, address: Address, depth: number): Address {
  const { from, to } = block;
  const holder = address.module.slice(0, depth);
  const keepsKey = !movesOneInstance(block);
  if (to.kind === "resource") {
    return { ...to.address, module: [...holder, ...to.address.module], key: keepsKey ? address.key : to.address.key };
  }
  const end = depth + (from.kind === "module" ? from.module.length : 0);
  const moved = keepsKey ? withLastKey(to.module, address.module[end - 1]?.key) : to.module;
  return { ...address, module: [...holder, ...moved, ...address.module.slice(end)] };
}

/** The `resource` block of an instance. "unknown" where its module, or one that calls it, could not be read. */
export function declaredResource(
  configuration: Configuration,
  address: Address,
): ResourceBlock | undefined | "unknown" {
  const { modules, unread } = indexOf(configuration);
  if (ancestors(address.module).some((module) => unread.has(moduleLabel(module)))) return "unknown";
  const label = formatAddress({ ...resourceOf(address), module: [] });
  return modules.get(moduleLabel(address.module))?.resources.get(label);
}

/** The `removed` block for an instance's resource or for a module around it. */
export function removedBlockFor(configuration: Configuration, address: Address): RemovedBlock | undefined {
  const resource = blockOf(address);
  const blocks = holdersOf(configuration, address).flatMap(({ depth, index }) => {
    const inner = relativeTo(depth, resource);
    const labels = [formatAddress(inner), ...ancestors(inner.module).map(formatModule)];
    return labels.flatMap((label) => index.removed.get(label) ?? []);
  });
  // Terraform forgets an object as soon as one block that covers it says so.
  return blocks.find(({ destroys }) => !destroys) ?? blocks[0];
}

/** The `import` block that names an instance, or else one that may. Only the root module's blocks count. */
export function importBlockFor(configuration: Configuration, address: Address): ImportBlock | undefined {
  const root = indexOf(configuration).modules.get("");
  return root?.instanceImports.get(formatAddress(address)) ?? root?.wholeImports.get(formatAddress(blockOf(address)));
}

/** From the instance's own module up to the root. */
function holdersOf(configuration: Configuration, address: Address): Holder[] {
  const { modules } = indexOf(configuration);
  return [...ancestors(address.module), []].flatMap((module) => {
    const index = modules.get(moduleLabel(module));
    return index ? [{ depth: module.length, index }] : [];
  });
}

/** A module and those around it, innermost first, without the root. */
function ancestors(module: readonly Step[]): Step[][] {
  return module.map((_, up) => module.slice(0, module.length - up));
}

function relativeTo(depth: number, address: Address): Address {
  return { ...address, module: address.module.slice(depth) };
}

function withLastKey(module: readonly Step[], key: Step["key"]): Step[] {
  return module.map((step, at) => (at === module.length - 1 ? { name: step.name, key } : step));
}
