// Works out which instances still need a `moved` block, by asking the code that plans the repair.
import { resourceLabel } from "../../analysis/addresses-after-repair.js";
import { runRulesOnCases } from "../../analysis/analyse-state.js";
import type { InstanceResult } from "../../analysis/analysis.js";
import { chooseDestinations } from "../../analysis/choose-destinations.js";
import { findDecision } from "../../analysis/find-decision.js";
import { groupBy } from "../../base/group-by.js";
import { planMovedBlocks } from "../../repair/moved-blocks.js";
import type { InstanceRepair, Step } from "../../repair/repair.js";
import { destinationsToImport } from "../../rules/case.js";
import { type Address, parseAddress } from "../../state/address.js";
import type { FixContext } from "../context.js";

type Context = Pick<FixContext, "configuration" | "environments" | "analysisInputs">;

/** The move of one instance in one environment. */
export interface InstanceMove {
  readonly from: Address;
  readonly to: Address;
  /** Whether one block without instance keys would do for this environment. */
  readonly canMoveWholeResource: boolean;
}

/**
 * Returns the verdicts of each environment of this root module, for the configuration with the edits so far. The
 * provider is not asked again, because its answers do not depend on the configuration.
 */
export function analyseEditedConfiguration({
  configuration,
  environments,
  analysisInputs,
}: Context): InstanceResult[][] {
  return environments.ofThisRootModule.map(({ cases, decisions }) => {
    const inputs = { ...analysisInputs, decisions, configuration: configuration.toConfiguration() };
    const updatedCases = cases.map((instanceCase) => {
      const { instance } = instanceCase;
      const { configured } = chooseDestinations(instance, findDecision(decisions, instance.address), inputs);
      return { ...instanceCase, configured };
    });
    return runRulesOnCases(updatedCases, inputs);
  });
}

/**
 * Returns the `moved` blocks that one environment lacks. `planMovedBlocks` expects a repair, but only its addresses
 * matter here, so the IDs and reasons are left empty.
 */
export function missingMovedBlocks(verdicts: readonly InstanceResult[]): ReturnType<typeof planMovedBlocks> {
  const instanceRepairs = verdicts.map(({ case: instanceCase, action }): InstanceRepair => {
    if (action !== "manual") return { case: instanceCase, steps: [] };
    return { case: instanceCase, unresolved: { address: instanceCase.instance.label, reason: "" } };
  });
  const importSteps = verdicts
    .filter(({ action }) => action !== "manual")
    .flatMap((verdict) => destinationsToImport(verdict.case))
    .map(({ label }): Step => ({ kind: "import", address: label, id: "", evidence: "", confirmed: false }));
  return planMovedBlocks(instanceRepairs, importSteps, undefined);
}

/** Returns the missing moves of one environment, one for each instance, so that environments can be compared. */
export function instancesToMove(verdicts: readonly InstanceResult[]): InstanceMove[] {
  const currentAddresses = verdicts.map(
    ({ case: { configured, instance } }) => configured?.movedTo ?? instance.address,
  );
  const instancesByResource = groupBy(currentAddresses, resourceLabel);
  return missingMovedBlocks(verdicts).flatMap((block): InstanceMove[] => {
    const from = parseAddress(block.from);
    const to = parseAddress(block.to);
    if (!from || !to) return [];
    const movesOneInstance = from.key !== undefined || to.key !== undefined;
    if (movesOneInstance) return [{ from, to, canMoveWholeResource: false }];

    const instances = instancesByResource.get(block.from) ?? [from];
    return instances.map(({ key }) => ({ from: { ...from, key }, to: { ...to, key }, canMoveWholeResource: true }));
  });
}
