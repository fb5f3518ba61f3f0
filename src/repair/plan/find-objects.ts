import type { Analysis, Inputs } from "../../analysis/analysis.js";
import { findDecision } from "../../analysis/find-decision.js";
import { textOf } from "../../base/json.js";
import type { Wanted } from "../../pack/lookup.js";
import { withNewNames } from "../../playbook/playbook.js";
import type { ChooseCandidate, Resolution, Resolver } from "../../resolvers/resolution.js";
import { importsOf } from "../../rules/case.js";
import type { Plan } from "../../terraform-plan/plan.js";
import { findCreated } from "./find-created.js";

/** By the address to import to. */
export type Resolutions = ReadonlyMap<string, Resolution>;

export interface Search {
  readonly analysis: Analysis;
  readonly plan: Plan | undefined;
  readonly inputs: Inputs;
  readonly resolver: Resolver;
  readonly choose?: ChooseCandidate | undefined;
}

/** The real object for every import that the repair needs, and for everything that the plan would create. */
export async function findObjects({ analysis, plan, inputs, resolver, choose }: Search): Promise<Resolutions> {
  const resolutions = new Map<string, Resolution>();
  // The user knows an entry by its present address, and a decision names that too.
  const origins = new Map(
    analysis.verdicts.flatMap(({ case: instanceCase }) =>
      importsOf(instanceCase).map(({ label }) => [label, instanceCase.instance.label] as const),
    ),
  );
  const lookUp = async (wanted: ReadonlyMap<string, Wanted>): Promise<void> => {
    const answers = await resolver.resolve([...wanted.values()]);
    for (const [index, label] of [...wanted.keys()].entries()) {
      const trial = inputs.importTrials?.get(origins.get(label) ?? label);
      const answer = trial?.kind === "same" ? rehearsed(trial.id) : answers[index];
      const importId =
        answer?.kind === "ambiguous" ? await choose?.(origins.get(label) ?? label, answer.candidates) : undefined;
      if (importId)
        resolutions.set(label, {
          kind: "found",
          importId,
          evidence: "Chosen at the prompt from several matches.",
          confirmed: true,
        });
      else if (answer) resolutions.set(label, answer);
    }
  };

  const stored = analysis.verdicts
    .filter(({ action }) => action !== "manual")
    .flatMap(({ case: instanceCase }) =>
      importsOf(instanceCase).flatMap((destination): [string, Wanted][] => {
        if (!("format" in destination.import)) return [];
        const decision = findDecision(inputs.decisions, instanceCase.instance.address);
        const pinned =
          decision?.action === "reimport" && destination === instanceCase.destinations[0] ? decision.id : undefined;
        const attributes = withNewNames(instanceCase.typePlaybook, instanceCase.instance.attributes);
        return [
          [
            destination.label,
            { type: destination.address.type, format: destination.import.format, attributes, unknown: [], pinned },
          ],
        ];
      }),
    );
  if (!plan) {
    await lookUp(new Map(stored));
    return resolutions;
  }
  const storedIds = new Map(
    analysis.verdicts.flatMap(({ case: { destinations, instance } }) =>
      destinations.map(({ label }) => [label, textOf(instance.attributes.id)] as const),
    ),
  );
  const traced: Plan = { ...plan, sourceOf: (change, name) => plan.sourceOf(change, name, inputs.configuration) };
  await findCreated({ plan: traced, inputs, storedIds, alongside: new Map(stored), resolutions, lookUp });
  return resolutions;
}

function rehearsed(importId: string): Resolution {
  return {
    kind: "found",
    importId,
    evidence: "Imported on a scratch copy, and found to be the same object.",
    confirmed: true,
  };
}
