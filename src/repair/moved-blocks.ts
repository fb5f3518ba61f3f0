// Works out the `moved` blocks that the configuration lacks, for `tfmend plan` and `tfmend fix`. A resource usually
// gets one block. But Terraform ignores such a block if the new resource already has an instance. So if a script
// imports `r[1]`, and `r[0]` is moved, the block names `r[0]` alone:
//
//   moved {
//     from = cloudflare_record.r[0]
//     to   = cloudflare_dns_record.r[0]
//   }
//
// A case is all that the analysis knows of one instance. Its `destinations` are its addresses under the target
// provider, and its `configured` is what the .tf files say of it, if they were read.
import {
  addressesAfterRepair,
  occupiedResourceChecker,
  resourceLabel,
  waitsForMove,
} from "../analysis/addresses-after-repair.js";
import { groupBy } from "../base/group-by.js";
import type { InstanceCase } from "../rules/case.js";
import { type Address, formatAddress, parseAddress } from "../state/address.js";
import type { Plan } from "../terraform-plan/plan.js";
import { type InstanceRepair, type Repair, type Step, stepsOf } from "./repair.js";

/** Tells whether the resource of an address already has an instance when Terraform applies the `moved` blocks. */
type IsOccupied = (address: Address) => boolean;

/** The move of one instance that has no `moved` block yet. */
interface InstanceMove {
  from: Address;
  to: Address;
  /** The resource that the entry is stored under now. */
  storedResource: string;
  /** The `file:line` of the user's `moved` block that must be deleted for this move. */
  replaces: string | undefined;
}

/**
 * Returns the blocks to add. `steps` are those of the whole repair, and `plan` is a Terraform plan, if there is one.
 */
export function planMovedBlocks(
  instanceRepairs: readonly InstanceRepair[],
  steps: readonly Step[],
  plan: Plan | undefined,
): Repair["movedBlocks"] {
  const isOccupied = occupiedResourceChecker(addressesInUse(instanceRepairs, steps));
  const moves = findMissingMoves(instanceRepairs, plan, isOccupied);
  const repairsByResource = groupBy(instanceRepairs, (repair) => resourceLabel(repair.case.instance.address));

  return [...groupBy(moves, ({ storedResource }) => storedResource)].flatMap(([resource, resourceMoves]) => {
    const [{ from, to, replaces }] = resourceMoves;
    const movesEveryInstance = resourceMoves.length === repairsByResource.get(resource)?.length;
    if (movesEveryInstance && areAlike(resourceMoves) && !isOccupied(to)) {
      return [{ from: resourceLabel(from), to: resourceLabel(to), replaces }];
    }
    return resourceMoves.map((move) => ({
      from: formatAddress(move.from),
      to: formatAddress(move.to),
      replaces: move.replaces,
    }));
  });
}

/** Returns the addresses that have an entry after the scripts have run. An unresolved entry stays where it is. */
function addressesInUse(instanceRepairs: readonly InstanceRepair[], steps: readonly Step[]): (Address | undefined)[] {
  const entryAddresses = instanceRepairs.map((repair) =>
    "steps" in repair ? addressesAfterRepair(repair.case).entry : repair.case.instance.address,
  );
  // The imports are taken from the steps, which include those for a Terraform plan's creates. An import that a block
  // makes comes later, and does not count.
  const scriptImports = stepsOf({ steps }, "import").filter(({ byBlock }) => !byBlock);
  return [...entryAddresses, ...scriptImports.map(({ address }) => parseAddress(address))];
}

/** Returns a move for each instance that the user's own `moved` blocks do not take to its destination. */
function findMissingMoves(
  instanceRepairs: readonly InstanceRepair[],
  plan: Plan | undefined,
  isOccupied: IsOccupied,
): InstanceMove[] {
  const movingCases: { instanceCase: InstanceCase; to: Address }[] = [];
  for (const repair of instanceRepairs) {
    const instanceCase = repair.case;
    const to = instanceCase.destinations[0]?.address;
    // An instance without steps is unresolved, and stays where it is.
    if (!("steps" in repair) || !to) continue;
    if (instanceCase.route === "move" || waitsForMove(instanceCase)) movingCases.push({ instanceCase, to });
  }

  // The user must delete a whole-resource block that Terraform would ignore. Everything that the block moved then needs
  // a new one, in every instance of its module.
  const blocksToDelete = new Set(
    movingCases
      .filter(({ to }) => isOccupied(to))
      .map(({ instanceCase }) => instanceCase.configured?.wholeResourceMovedBy),
  );
  // A Terraform plan shows which moves the user has written, even if the configuration was not read.
  const movedInPlan = new Set<string>();
  for (const { previous } of plan?.changes ?? []) if (previous) movedInPlan.add(formatAddress(previous));

  const moves: InstanceMove[] = [];
  for (const { instanceCase, to } of movingCases) {
    const { instance, configured } = instanceCase;
    if (!configured && movedInPlan.has(instance.label) && !isOccupied(to)) continue;
    const userBlock = configured?.wholeResourceMovedBy;
    const replaces = blocksToDelete.has(userBlock) ? userBlock : undefined;
    // The new block starts where the user's blocks end, unless it replaces one of them.
    const from = replaces ? instance.address : (configured?.movedTo ?? instance.address);
    if (formatAddress(from) === formatAddress(to)) continue;
    moves.push({ from, to, storedResource: resourceLabel(instance.address), replaces });
  }
  return moves;
}

/** Whether one block can express all the moves: they are between the same two resources, and each keeps its key. */
function areAlike(moves: readonly [InstanceMove, ...InstanceMove[]]): boolean {
  const [first] = moves;
  return moves.every(
    ({ from, to }) =>
      from.key === to.key &&
      resourceLabel(from) === resourceLabel(first.from) &&
      resourceLabel(to) === resourceLabel(first.to),
  );
}
