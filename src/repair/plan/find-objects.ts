// Makes all the API lookups of `tfmend plan`, so that `planRepair` can work without the network. Two kinds of object
// are looked up: those whose state entry is imported again, and those that a Terraform plan would create. For example,
// the answer for a `cloudflare_zone_setting` that the plan creates is `{ kind: "found", importId: "ZONE_ID/ssl", ...
// }`.
//
// A case is all that the analysis knows of one instance, and its `destinations` are its addresses under the target
// provider.
import type { Analysis, AnalysisInputs } from "../../analysis/analysis.js";
import { findDecision } from "../../analysis/find-decision.js";
import { textOf } from "../../base/json.js";
import type { ObjectToFind } from "../../pack/lookup.js";
import { withNewNames } from "../../playbook/playbook.js";
import type { ChooseCandidate, Resolution, Resolver } from "../../resolvers/resolution.js";
import { destinationsToImport } from "../../rules/case.js";
import type { Plan } from "../../terraform-plan/plan.js";
import { lookUpCreates } from "./look-up-creates.js";

/** The answers of the lookups, by the address that each live object would be imported to. */
export type Resolutions = ReadonlyMap<string, Resolution>;

export interface FindObjectsContext {
  readonly analysis: Analysis;
  /** A Terraform plan, if there is one, whose creates are looked up. */
  readonly plan: Plan | undefined;
  readonly inputs: AnalysisInputs;
  readonly resolver: Resolver;
  /** Asks the user which live object is meant, if several match. */
  readonly chooseCandidate?: ChooseCandidate | undefined;
}

/** Finds the live object for every import that the repair needs, and for everything that a Terraform plan creates. */
export async function findObjects(context: FindObjectsContext): Promise<Resolutions> {
  const { analysis, plan, inputs, resolver } = context;
  const resolutions = new Map<string, Resolution>();
  // A prompt and a trial import name an entry by its present address, which is the one that the user knows.
  const presentAddresses = new Map<string, string>();
  for (const { case: instanceCase } of analysis.results) {
    for (const { label } of destinationsToImport(instanceCase))
      presentAddresses.set(label, instanceCase.instance.label);
  }
  const lookUp = async (wantedByAddress: ReadonlyMap<string, ObjectToFind>): Promise<void> => {
    const answers = await resolver.resolve([...wantedByAddress.values()]);
    for (const [index, label] of [...wantedByAddress.keys()].entries()) {
      const resolution = await refineAnswer(answers[index], presentAddresses.get(label) ?? label, context);
      if (resolution) resolutions.set(label, resolution);
    }
  };

  const stateImports = listStateImports(analysis, inputs);
  if (!plan) {
    await lookUp(stateImports);
    return resolutions;
  }
  // The `id` of each instance in the state, by its new address. A create may refer to one, as a record does to its
  // zone.
  const storedIds = new Map<string, string>();
  for (const { case: instanceCase } of analysis.results) {
    for (const { label } of instanceCase.destinations)
      storedIds.set(label, textOf(instanceCase.instance.attributes.id));
  }
  // A Terraform plan leaves out local values, so references through them are followed in the configuration.
  const planWithLocals: Plan = {
    ...plan,
    sourceOf: (change, name) => plan.sourceOf(change, name, inputs.configuration),
  };
  await lookUpCreates({ plan: planWithLocals, inputs, storedIds, stateImports, resolutions, lookUp });
  return resolutions;
}

/** Returns the objects to look up for the instances in the state that are imported, by their new addresses. */
function listStateImports(analysis: Analysis, inputs: AnalysisInputs): Map<string, ObjectToFind> {
  const wantedByAddress = new Map<string, ObjectToFind>();
  for (const { case: instanceCase, action } of analysis.results) {
    if (action === "manual") continue;
    const { instance, typePlaybook, destinations } = instanceCase;
    for (const destination of destinationsToImport(instanceCase)) {
      // A type without a format for its import ID cannot be imported.
      if (!("format" in destination.import)) continue;
      const decision = findDecision(inputs.decisions, instance.address);
      // An ID in tfmend.yaml is for the instance itself, and not for a second resource that is imported with it.
      const pinned = decision?.action === "reimport" && destination === destinations[0] ? decision.id : undefined;
      wantedByAddress.set(destination.label, {
        type: destination.address.type,
        format: destination.import.format,
        attributes: withNewNames(typePlaybook, instance.attributes),
        unknown: [],
        pinned,
      });
    }
  }
  return wantedByAddress;
}

/**
 * Returns the resolver's answer, with two exceptions. An ID that worked in a trial import, on a temporary copy of the
 * state, counts as confirmed. And if several objects match, the user may pick one.
 */
async function refineAnswer(
  answer: Resolution | undefined,
  presentAddress: string,
  { inputs, chooseCandidate }: FindObjectsContext,
): Promise<Resolution | undefined> {
  const trial = inputs.importTrials?.get(presentAddress);
  if (trial?.kind === "same") {
    const evidence = "Imported on a scratch copy, and found to be the same object.";
    return { kind: "found", importId: trial.id, evidence, confirmed: true };
  }
  if (answer?.kind !== "ambiguous") return answer;
  const importId = await chooseCandidate?.(presentAddress, answer.candidates);
  if (!importId) return answer;
  return { kind: "found", importId, evidence: "Chosen at the prompt from several matches.", confirmed: true };
}
