// A configuration can have the right syntax and still change a live object, because v5 has other defaults than v4 had.
// So after the conversion, `tfmend fix` runs the passes in this file, which write whatever the states and the Terraform
// plans show to be live. If the plan would change an application's `session_duration` from "12h" to v5's default, they
// add:
//
//   session_duration = "12h" # From the state
import type { BlockConversion } from "../convert/conversions.js";
import { Remarks } from "../editable/remarks.js";
import type { Address } from "../state/address.js";
import { inlineChildren } from "./children/inline-children.js";
import type { KeepLiveInputs } from "./context.js";
import { type FindOldBlock, readOldConfiguration } from "./old-configuration/previous-configuration.js";
import { avoidUpdates } from "./passes/avoid-updates.js";
import { keepOutsideSecrets } from "./passes/keep-outside-secrets.js";
import { orderWrites } from "./passes/order-writes.js";
import { reportDroppedArguments } from "./passes/report-dropped-arguments.js";
import { endRecurringDifferences, writeLiveValuesFromPlans } from "./passes/values-from-plans.js";
import { writeLiveValuesFromStates } from "./passes/values-from-states.js";
import { reconvertBrokenArguments } from "./restore/reconvert.js";
import { restoreLists } from "./restore/restore-lists.js";

export interface KeepLiveResult {
  /**
   * The blocks that were deleted because their content is now inside another block, such as an application's policy.
   */
  readonly deletedBlocks: readonly BlockConversion[];
  readonly remarks: Remarks;
}

/** Runs the passes. `from` is the value of `--from`: a folder with the configuration from before its conversion. */
export async function keepLiveValues(inputs: KeepLiveInputs, from: string | undefined): Promise<KeepLiveResult> {
  const context = { ...inputs, findOldBlock: await readOldBlocks(inputs, from) };

  // What another converter broke is restored first, because the later passes must be able to read those arguments.
  reconvertBrokenArguments(context);
  const aboutLists = restoreLists(context);
  const inlined = inlineChildren(context);

  // The plans come before the states, because a plan shows the live value itself and a state only what v4 stored.
  const fromPlans = writeLiveValuesFromPlans(context);
  const aboutStates = writeLiveValuesFromStates(context, fromPlans.plannedArguments);
  const aboutDropped = reportDroppedArguments(context);
  keepOutsideSecrets(context);

  await avoidUpdates(context);
  const aboutRecurring = endRecurringDifferences(context);
  // This comes last, because it adds no `depends_on` for a block that the other passes have edited.
  orderWrites(context);

  const remarks = Remarks.join(
    aboutLists,
    inlined.remarks,
    fromPlans.remarks,
    aboutStates,
    aboutDropped,
    aboutRecurring,
  );
  return { deletedBlocks: inlined.deletedBlocks, remarks };
}

/**
 * Reads the v4 text of the blocks that were converted before this run, by tf-migrate for example, so that lost
 * expressions can be restored. A block that this run converted has lost nothing.
 */
async function readOldBlocks(inputs: KeepLiveInputs, from: string | undefined): Promise<FindOldBlock> {
  const { configuration, environments, conversions } = inputs;
  const wasConvertedNow = (address: Address): boolean => {
    const module = configuration.moduleAt(address.module);
    return (
      module !== undefined &&
      conversions.forOldAddress(module, `${address.type}.${address.name}`)?.isFullConversion === true
    );
  };
  // A case is the analysis of one instance in a state.
  const addresses = environments.cases.map(({ instance }) => instance.address);
  return readOldConfiguration(
    configuration,
    addresses.filter((address) => !wasConvertedNow(address)),
    from,
  );
}
