// With `--strategy convert` or `--strategy reimport`, the repair of the state itself takes an entry to its new type. So
// `tfmend fix` deletes the `moved` blocks that change a type. Those that only rename a resource stay.
//
//   moved {
//     from = cloudflare_record.www
//     to   = cloudflare_dns_record.www
//   }
//   ->
//   (deleted)
//
// A case is all that the analysis knows of one instance. Its `configured.movedBy` is the `FILE:LINE` of the last
// `moved` block that applies to the instance.
import { changesType } from "../../configuration/configuration.js";
import { toMovedBlock } from "../../configuration/refactoring-blocks.js";
import type { EditableBlock } from "../../editable/editable-block.js";
import { summaryOf } from "../../editable/editable-configuration.js";
import { type InstanceCase, staysAtOldAddress } from "../../rules/case.js";
import { formatAddress } from "../../state/address.js";
import type { FixContext } from "../context.js";

type Context = Pick<FixContext, "configuration" | "target" | "environments" | "analysisInputs" | "remarks">;

export function dropCrossTypeMoves({ configuration, target, environments, analysisInputs, remarks }: Context): void {
  // Under `reimport`, a state entry that the repair leaves at its old address still needs its `moved` block.
  const casesLeftInPlace = analysisInputs.strategy === "convert" ? [] : environments.cases.filter(staysAtOldAddress);
  const placesOfNeededBlocks = new Set(casesLeftInPlace.map(({ configured }) => configured?.movedBy));

  for (const block of configuration.modules.flatMap((module) => module.blocks("moved"))) {
    const move = toMovedBlock(summaryOf(block));
    const { from, to } = move;
    if (from.kind !== "resource" || to.kind !== "resource" || !target.isOwnType(from.address.type)) continue;
    if (!changesType(move) || placesOfNeededBlocks.has(block.fileAndLine)) continue;

    // If the block also renames the resource, nothing else says where the state entries belong. So the block stays
    // until decisions in tfmend.yaml say the same.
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
