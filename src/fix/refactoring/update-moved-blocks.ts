// Makes the configuration's `moved` blocks agree with the repair of the state. It adds the blocks that are missing,
// such as one from `cloudflare_record.www` to `cloudflare_dns_record.www`, and deletes those that would not work.
//
// `--strategy` says how a state entry gets its new type: by a `moved` block (`least`), by an edit of the entry
// (`convert`), or by a new import (`reimport`).
import type { InstanceResult } from "../../analysis/analysis.js";
import type { EditableBlock } from "../../editable/editable-block.js";
import type { EditableConfiguration } from "../../editable/editable-configuration.js";
import { Remarks } from "../../editable/remarks.js";
import type { FixContext } from "../context.js";
import { addMovedBlocks, movedBlockText } from "./add-moved-blocks.js";
import { dropCrossTypeMoves } from "./drop-cross-type-moves.js";
import { analyseEditedConfiguration, instancesToMove, missingMovedBlocks } from "./missing-moves.js";

type Context = Pick<FixContext, "configuration" | "target" | "environments" | "analysisInputs" | "remarks">;

export function updateMovedBlocks(inputs: Omit<Context, "remarks">): Remarks {
  const remarks = new Remarks();
  const context = { ...inputs, remarks };
  const { strategy } = context.analysisInputs;
  // Only the strategy `least` changes a resource's type with a `moved` block. `convert` adds no `moved` blocks.
  if (strategy !== "least") dropCrossTypeMoves(context);
  if (strategy === "convert") return remarks;

  dropCancelledMoves(context);
  // The analysis runs again here, because the deleted blocks no longer move anything.
  const resultsByEnvironment = analyseEditedConfiguration(context);
  addTodosForMovesToWrongType(context, resultsByEnvironment.flat());
  addMovedBlocks(context, resultsByEnvironment.flatMap(instancesToMove));
  return remarks;
}

/**
 * Terraform ignores the move of a whole resource if any instance is at the destination already. Such a block is deleted
 * here, and `addMovedBlocks` then adds one for each instance:
 *
 *   from = cloudflare_record.www
 *   to   = cloudflare_dns_record.www
 *   ->
 *   from = cloudflare_record.www["a"]
 *   to   = cloudflare_dns_record.www["a"]
 */
function dropCancelledMoves(context: Context): void {
  const missingBlocks = analyseEditedConfiguration(context).flatMap(missingMovedBlocks);
  // `replaces` is the `FILE:LINE` of the user's block that a missing block must take the place of.
  const cancelledPlaces = new Set(missingBlocks.flatMap(({ replaces }) => replaces ?? []));
  for (const place of cancelledPlaces) {
    for (const block of movedBlocksAt(context.configuration, place)) block.isDeleted = true;
  }
}

/** Adds a todo for each of the user's `moved` blocks that leads to a type other than the instance's successor. */
function addTodosForMovesToWrongType({ configuration, remarks }: Context, results: readonly InstanceResult[]): void {
  // A case is all that the analysis knows of an instance. `configured.movedBy` is the place of its last `moved` block.
  for (const { case: instanceCase, findings } of results) {
    const { instance, destinations, configured } = instanceCase;
    const [destination] = destinations;
    // A finding `blocks` if it leaves the instance with no safe repair.
    const isBlockedByMove = findings.some(({ rule, blocks }) => rule === "conflicting-move" && blocks);
    if (!destination || !isBlockedByMove) continue;

    const problem = `This block takes ${instance.label} to the wrong type. It needs:`;
    const hcl = movedBlockText({ from: instance.address, to: destination.address });
    for (const block of movedBlocksAt(configuration, configured?.movedBy))
      remarks.addTodo({ place: block, problem, hcl });
  }
}

/** Returns the `moved` blocks at a place such as `main.tf:12`. */
function movedBlocksAt(configuration: EditableConfiguration, place: string | undefined): EditableBlock[] {
  const movedBlocks = configuration.modules.flatMap((module) => module.blocks("moved"));
  return movedBlocks.filter((block) => block.fileAndLine === place);
}
