// With `--emit blocks`, a state entry is removed by a `removed` block, such as one with `from = cloudflare_record.r`,
// and not by a script. Such a block removes the whole resource, in every instance of its module, and the resource block
// must be deleted with it. This file lists the blocks that a repair needs, and refuses a removal that no block can
// express.
import { groupBy } from "../../base/group-by.js";
import type { Configuration } from "../../configuration/configuration.js";
import { blockAddressOf, formatAddress, formatModule } from "../../state/address.js";
import type { InstanceRepair, Repair } from "../repair.js";

/** Whether an instance's steps remove its entry. An unresolved instance has no steps. */
function removesEntry(repair: InstanceRepair): boolean {
  return "steps" in repair && repair.steps.some(({ kind }) => kind === "rm");
}

/**
 * Makes a removal unresolved if another instance of the same resource block stays. For example, no `removed` block can
 * remove `cloudflare_record.r[1]` and leave `r[0]`.
 */
export function refusePartialRemovals(
  instanceRepairs: readonly InstanceRepair[],
  configuration: Configuration | undefined,
): InstanceRepair[] {
  // Two calls of one module share its resource blocks, so a block is identified by the module's folder, if known.
  const resourceBlockKey = ({ case: { instance } }: InstanceRepair): string => {
    const call = formatModule(blockAddressOf(instance.address).module);
    return [configuration?.modules.get(call)?.directory ?? call, instance.type, instance.address.name].join("\n");
  };
  const staying = instanceRepairs.filter((repair) => !removesEntry(repair));
  const stayingByBlock = groupBy(staying, resourceBlockKey);

  return instanceRepairs.map((repair) => {
    if (!removesEntry(repair)) return repair;
    const stayingInstance = stayingByBlock.get(resourceBlockKey(repair))?.[0].case.instance;
    if (!stayingInstance) return repair;
    const reason = `Blocks cannot express this: a \`removed\` block cannot name one instance, and ${stayingInstance.label} must stay. Use --emit scripts, or decide \`reimport\` for the instances that stay.`;
    return { case: repair.case, unresolved: { address: repair.case.instance.label, reason } };
  });
}

/** Returns one `removed` block for each resource block whose instances are removed. */
export function planRemovedBlocks(instanceRepairs: readonly InstanceRepair[]): Repair["removedBlocks"] {
  const removedCases = instanceRepairs.filter(removesEntry).map((repair) => repair.case);
  const casesByBlock = groupBy(removedCases, ({ instance }) => formatAddress(blockAddressOf(instance.address)));
  return [...casesByBlock].map(([from, cases]) => {
    // `configured` is what the .tf files say of an instance, if they were read. All these instances share one block.
    const { configured } = cases[0];
    return { from, declaredAt: configured?.declaredAt, exists: configured?.removedBy !== undefined };
  });
}
