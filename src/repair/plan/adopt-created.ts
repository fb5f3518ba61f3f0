import type { Analysis, Inputs } from "../../analysis/analysis.js";
import { findDecision } from "../../analysis/find-decision.js";
import { resourceLabel } from "../../analysis/holders.js";
import type { Plan } from "../../terraform/plan/plan.js";
import type { Repair, StepOf } from "../repair.js";
import type { Resolutions } from "./find-objects.js";
import { settleImport } from "./settle-import.js";

interface Adoption extends Pick<Repair, "unresolved" | "created"> {
  steps: StepOf<"import">[];
}

interface Findings {
  analysis: Analysis;
  resolutions: Resolutions;
  rivals: ReadonlyMap<string, string>;
  /** Other environments run the same configuration, so it must not hold this one's IDs. */
  sharesConfiguration: boolean;
}

/** Imports for what a plan would create although it exists. */
export function adoptCreated(
  plan: Plan,
  { analysis, resolutions, rivals, sharesConfiguration }: Findings,
  inputs: Inputs,
): Adoption {
  const adoption: Adoption = { steps: [], unresolved: [], created: [] };
  const covered = new Set(analysis.verdicts.flatMap((verdict) => verdict.case.destinations.map(({ label }) => label)));
  // An import into the state would cancel a `moved` block that is pending for the same resource. An import block does not.
  const awaitingMove = new Set(
    plan.changes.flatMap(({ address, previous }) =>
      previous && resourceLabel(previous) !== resourceLabel(address) ? [resourceLabel(address)] : [],
    ),
  );
  for (const { label, address } of plan.changes) {
    const resolution = covered.has(label) ? undefined : resolutions.get(label);
    if (!resolution) continue;
    if (resolution.kind === "missing" && findDecision(inputs.decisions, address)?.action !== "reimport") {
      adoption.created.push({ address: label, reason: resolution.searched });
      continue;
    }
    const settled = settleImport(label, resolution, rivals.get(label), {
      otherwise: "{ action: keep } to let the plan create it",
      pack: inputs.playbook.pack,
    });
    if (!("kind" in settled)) {
      adoption.unresolved.push({ address: label, ...settled });
      continue;
    }
    const byBlock = awaitingMove.has(resourceLabel(address)) && !sharesConfiguration;
    const warning = inputs.playbook.entry(address.type).secrets ? " An import brings back none of its secrets." : "";
    adoption.steps.push({ ...settled, evidence: settled.evidence + warning, ...(byBlock && { byBlock }) });
  }
  return adoption;
}
