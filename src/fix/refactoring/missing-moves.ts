// Works out which `moved` blocks `tfmend fix` must add. For example, a state has `cloudflare_record.www["a"]`, its
// block is now `cloudflare_dns_record.www`, and no `moved` block joins the two. That takes three steps:
//
// 1. `analyseEditedConfiguration` analyses each state again, against the edited blocks.
// 2. `missingMovedBlocks` returns the blocks that one environment lacks: `cloudflare_record.www` to its new type.
// 3. `instancesToMove` splits those blocks into one move for each instance, here for `www["a"]`.
//
// A case is all that the analysis knows of one instance. Its `configured` is what the configuration says of the
// instance, such as where the existing `moved` blocks take it (`movedTo`). A result is a case with its findings and its
// action.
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
  /** Whether this environment could do with one `moved` block for the whole resource, without instance keys. */
  readonly canMoveWholeResource: boolean;
}

/**
 * Returns a list of results for each environment of this root module, for the configuration with the edits so far. Only
 * each case's `configured` is worked out again. The provider is not asked again, because its answers do not depend on
 * the configuration.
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
 * Returns the `moved` blocks that one environment lacks. It asks `planMovedBlocks`, as `tfmend plan` does, so that both
 * commands agree. That function expects a repair of the state, and none exists yet. So this builds the two parts of one
 * that matter, and leaves their IDs and reasons empty.
 */
export function missingMovedBlocks(results: readonly InstanceResult[]): ReturnType<typeof planMovedBlocks> {
  // The first part says which entries can move. A `manual` entry is unresolved, and stays at its address.
  const instanceRepairs = results.map(({ case: instanceCase, action }): InstanceRepair => {
    if (action !== "manual") return { case: instanceCase, steps: [] };
    return { case: instanceCase, unresolved: { address: instanceCase.instance.label, reason: "" } };
  });
  // The second part is the imports. Terraform ignores the move of a whole resource if an instance has been imported at
  // the destination, so each instance then needs its own block.
  const importSteps = results
    .filter(({ action }) => action !== "manual")
    .flatMap((result) => destinationsToImport(result.case))
    .map(({ label }): Step => ({ kind: "import", address: label, id: "", evidence: "", confirmed: false }));
  const noTerraformPlan = undefined;
  return planMovedBlocks(instanceRepairs, importSteps, noTerraformPlan);
}

/**
 * Returns the missing moves of one environment, one for each instance. One environment may lack a block for a whole
 * resource and another only for some instances, and in this form their needs can be compared.
 */
export function instancesToMove(results: readonly InstanceResult[]): InstanceMove[] {
  const currentAddresses = results.map(({ case: { configured, instance } }) => configured?.movedTo ?? instance.address);
  const addressesByResource = groupBy(currentAddresses, resourceLabel);
  return missingMovedBlocks(results).flatMap((block): InstanceMove[] => {
    const from = parseAddress(block.from);
    const to = parseAddress(block.to);
    if (!from || !to) return [];
    const movesOneInstance = from.key !== undefined || to.key !== undefined;
    if (movesOneInstance) return [{ from, to, canMoveWholeResource: false }];

    // The block moves a whole resource, so each instance of that resource moves and keeps its key.
    const addressesOfResource = addressesByResource.get(block.from) ?? [from];
    return addressesOfResource.map(({ key }) => ({
      from: { ...from, key },
      to: { ...to, key },
      canMoveWholeResource: true,
    }));
  });
}
