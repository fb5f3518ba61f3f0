// Under the strategies `convert` and `reimport`, the repair itself takes a state entry to its new type. So the `moved`
// blocks that change a type are deleted. Those that only rename a resource stay.
//
//   moved {
//     from = cloudflare_record.www
//     to   = cloudflare_dns_record.www
//   }
//   ->
//   (deleted)
import { changesType } from "../../configuration/configuration.js";
import { toMovedBlock } from "../../configuration/refactoring-blocks.js";
import type { EditableBlock } from "../../editable/editable-block.js";
import { summaryOf } from "../../editable/editable-configuration.js";
import { type InstanceCase, staysAtOldAddress } from "../../rules/case.js";
import { formatAddress } from "../../state/address.js";
import type { FixContext } from "../context.js";

type Context = Pick<FixContext, "configuration" | "target" | "environments" | "analysisInputs" | "remarks">;

export function dropCrossTypeMoves({ configuration, target, environments, analysisInputs, remarks }: Context): void {
  // Under `reimport`, a state entry that the repair leaves where it is still needs its block.
  const casesLeftInPlace = analysisInputs.strategy === "convert" ? [] : environments.cases.filter(staysAtOldAddress);
  const placesOfNeededBlocks = new Set(casesLeftInPlace.map(({ configured }) => configured?.movedBy));

  for (const block of configuration.modules.flatMap((module) => module.blocks("moved"))) {
    const move = toMovedBlock(summaryOf(block));
    const { from, to } = move;
    if (from.kind !== "resource" || to.kind !== "resource" || !target.isOwnType(from.address.type)) continue;
    if (!changesType(move) || placesOfNeededBlocks.has(block.fileAndLine)) continue;

    // If the block also renames the resource, only it says where the state entries belong. Decisions must say so first.
    const changesOnlyType = formatAddress({ ...from.address, type: to.address.type }) === formatAddress(to.address);
    const decisions = changesOnlyType ? [] : decisionsInPlaceOf(block, environments.cases);
    if (decisions.length === 0) {
      block.isDeleted = true;
      continue;
    }
    const problem =
      "This block must be deleted, because it moves a resource to another type. It also renames the resource, so put this under `decisions` in tfmend.yaml:";
    remarks.addTodo({ place: block, problem, hcl: decisions.join("\n") });
  }
}

/** Returns a line of tfmend.yaml for each instance that the block moves, and that has no decision yet. */
function decisionsInPlaceOf(block: EditableBlock, cases: readonly InstanceCase[]): string[] {
  const place = block.fileAndLine;
  const lines = new Set<string>();
  for (const { instance, destinations, configured, decision } of cases) {
    const [destination] = destinations;
    if (configured?.movedBy !== place || decision || !destination) continue;
    lines.add(`${JSON.stringify(instance.label)}: { action: move, to: ${JSON.stringify(destination.label)} }`);
  }
  return [...lines];
}
