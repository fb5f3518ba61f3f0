import { groupBy } from "../../base/group-by.js";
import type { Configuration } from "../../configuration/configuration.js";
import { blockOf, formatAddress, formatModule } from "../../state/address.js";
import type { InstanceRepair, Repair } from "../repair.js";

const isRemoval = (outcome: InstanceRepair): boolean =>
  "steps" in outcome && outcome.steps.some(({ kind }) => kind === "rm");

/**
 * A `removed` block takes a whole resource, in every instance of its module, and its resource block must go with it.
 * A removal that shares its resource block with an instance that stays is therefore left unresolved.
 */
export function fitToBlocks(
  outcomes: readonly InstanceRepair[],
  configuration: Configuration | undefined,
): InstanceRepair[] {
  const sourceBlock = ({ case: { instance } }: InstanceRepair): string => {
    const call = formatModule(blockOf(instance.address).module);
    return [configuration?.modules.get(call)?.directory ?? call, instance.type, instance.address.name].join("\n");
  };
  const stayers = groupBy(
    outcomes.filter((outcome) => !isRemoval(outcome)),
    sourceBlock,
  );
  return outcomes.map((outcome) => {
    const [stayer] = (isRemoval(outcome) && stayers.get(sourceBlock(outcome))) || [];
    if (!stayer) return outcome;
    const reason = `Blocks cannot express this: a \`removed\` block cannot name one instance, and ${stayer.case.instance.label} must stay. Use --emit scripts, or decide \`reimport\` for the instances that stay.`;
    return { case: outcome.case, unresolved: { address: outcome.case.instance.label, reason } };
  });
}

export function planRemovedBlocks(outcomes: readonly InstanceRepair[]): Repair["removedBlocks"] {
  const byBlock = groupBy(outcomes.filter(isRemoval), (outcome) =>
    formatAddress(blockOf(outcome.case.instance.address)),
  );
  return [...byBlock].map(
    ([
      from,
      [
        {
          case: { configured },
        },
      ],
    ]) => ({
      from,
      declaredAt: configured?.declaredAt,
      exists: configured?.removedBy !== undefined,
    }),
  );
}
