// If a resource has a new type, its state entries need a `moved` block. `tfmend fix` adds as few blocks as will serve
// every instance in every environment:
//
//   resource "cloudflare_dns_record" "www" { ... }
//   ->
//   resource "cloudflare_dns_record" "www" { ... }
//
//   moved {
//     from = cloudflare_record.www
//     to   = cloudflare_dns_record.www
//   }
import { resourceLabel } from "../../analysis/addresses-after-repair.js";
import { groupBy } from "../../base/group-by.js";
import type { EditableConfiguration } from "../../editable/editable-configuration.js";
import type { EditableModule } from "../../editable/editable-module.js";
import { type Address, formatAddress, formatModule, resourceAddressOf } from "../../state/address.js";
import type { FixContext } from "../context.js";
import { typeAndNameOf } from "./addresses.js";
import type { InstanceMove } from "./missing-moves.js";

type Context = Pick<FixContext, "configuration" | "target" | "remarks">;

/** A `moved` block that cannot go after its resource goes into `moved.tf`. */
const FILE_STEM = "moved";

export function addMovedBlocks(context: Context, moves: readonly InstanceMove[]): void {
  const { configuration } = context;
  const safeMoves: InstanceMove[] = [];
  for (const move of moves) {
    // After a move to an address that no block declares, Terraform would destroy the live object.
    if (configuration.resourceAt(move.to)) safeMoves.push(move);
    else addTodoForUndeclared(context, move.to);
  }

  // The key uses the module's folder if it can, so that all the calls of one module share their `moved` blocks.
  const movesByResource = groupBy(safeMoves, (move) => {
    const module = moduleForMovedBlock(configuration, move)?.folder.path ?? formatModule(move.from.module);
    return `${module} ${typeAndNameOf(move.from)}`;
  });
  for (const movesOfResource of movesByResource.values()) addBlocksForResource(context, movesOfResource);
}

export function movedBlockText({ from, to }: Pick<InstanceMove, "from" | "to">): string {
  return `moved {\n  from = ${formatAddress(from)}\n  to   = ${formatAddress(to)}\n}`;
}

/**
 * Adds a todo for a destination that no block declares. It adds none if the module was not read, or if the module has a
 * block of that name which is only not converted yet.
 */
function addTodoForUndeclared({ configuration, target, remarks }: Context, destination: Address): void {
  const module = configuration.moduleAt(destination.module);
  if (!module) return;
  const hasUnconvertedBlock = module
    .blocks("resource")
    .some((block) => block.label(1) === destination.name && target.isMissingType(block.label(0)));
  if (hasUnconvertedBlock) return;

  const moduleWithoutKeys = destination.module.map(({ name }) => ({ name }));
  const problem =
    "No block declares it, so its entry has nowhere to move. Declare it, or decide on the entry in tfmend.yaml.";
  remarks.addTodo({ place: formatAddress({ ...resourceAddressOf(destination), module: moduleWithoutKeys }), problem });
}

/** Adds the blocks for the moves of one `resource` block, or a todo if those moves contradict each other. */
function addBlocksForResource(context: Context, moves: readonly [InstanceMove, ...InstanceMove[]]): void {
  const { configuration, remarks } = context;
  const [firstMove] = moves;
  const resource = configuration.resourceAt(firstMove.to);

  // The resource's own module is the best place, because one block there serves every instance of that module.
  const module = moduleForMovedBlock(configuration, firstMove);
  const blocksInModule = module && blockTextsFor(moves.map(relativeToModule));
  if (module && blocksInModule) {
    for (const hcl of blocksInModule) module.add(hcl, resource, FILE_STEM);
    return;
  }

  // Otherwise the root module gets blocks with full addresses, for each instance of the module.
  const movesByModuleInstance = groupBy(moves, ({ from }) => formatModule(from.module));
  const blocksByModuleInstance = [...movesByModuleInstance.values()].map(blockTextsFor);
  if (blocksByModuleInstance.every((blocks) => blocks !== undefined)) {
    for (const hcl of blocksByModuleInstance.flat()) configuration.root.add(hcl, undefined, FILE_STEM);
    return;
  }

  remarks.addTodo({
    place: resource ?? formatAddress(firstMove.to),
    problem: `The environments need ${typeAndNameOf(firstMove.from)} moved to different places, so it needs a block for each of them.`,
    hcl: [...new Set(moves.map(movedBlockText))].join("\n"),
  });
}

/**
 * Returns the module of the moved resource, if the `moved` block can go there. The block cannot go there if the move
 * crosses modules. It also stays out of a remote module, which tfmend cannot write, unless the user must edit the
 * resource there anyway.
 */
function moduleForMovedBlock(
  configuration: EditableConfiguration,
  { from, to }: InstanceMove,
): EditableModule | undefined {
  if (formatModule(from.module) !== formatModule(to.module)) return undefined;
  const module = configuration.moduleAt(to.module);
  if (module?.folder.isRemote && !configuration.resourceAt(to)?.isChanged) return undefined;
  return module;
}

function relativeToModule(move: InstanceMove): InstanceMove {
  return { ...move, from: { ...move.from, module: [] }, to: { ...move.to, module: [] } };
}

/**
 * Returns the HCL for the moves of one resource: one block without instance keys if that will do, or else a block for
 * each instance. Returns undefined if one address would have to move to two places.
 */
function blockTextsFor(moves: readonly InstanceMove[]): string[] | undefined {
  const destinationResources = new Set(moves.map(({ to }) => resourceLabel(to)));
  const needsNoKeys = destinationResources.size === 1 && moves.every((move) => move.canMoveWholeResource);
  const movesToWrite = needsNoKeys
    ? moves.map(({ from, to }) => ({ from: resourceAddressOf(from), to: resourceAddressOf(to) }))
    : moves;

  const blockTexts = new Set(movesToWrite.map(movedBlockText));
  const fromAddresses = new Set(movesToWrite.map(({ from }) => formatAddress(from)));
  // If there are more distinct blocks than `from` addresses, two blocks have the same `from`.
  return blockTexts.size === fromAddresses.size ? [...blockTexts] : undefined;
}
