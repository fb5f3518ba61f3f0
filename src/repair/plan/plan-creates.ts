import type { Analysis, Inputs } from "../../analysis/analysis.js";
import { findDecision } from "../../analysis/find-decision.js";
import { resourceLabel } from "../../analysis/holders.js";
import type { Plan } from "../../terraform-plan/plan.js";
import type { Existing, Repair, StepOf } from "../repair.js";
import type { Resolutions } from "./find-objects.js";
import { describeExisting, whyNotImported } from "./left-to-plan.js";
import { settleImport } from "./settle-import.js";

const KEEP = "{ action: keep } to let the plan create it";

interface Adoption extends Pick<Repair, "unresolved" | "created"> {
  existing: Existing[];
  notChecked: Repair["created"];
  steps: StepOf<"import">[];
}

interface Findings {
  analysis: Analysis;
  resolutions: Resolutions;
  rivals: ReadonlyMap<string, string>;
  /** Other environments run the same configuration, so it must not hold this one's IDs. */
  sharesConfiguration: boolean;
}

/** Imports for what a plan would create although it exists, and what is known of everything else that it creates. */
export function adoptCreated(
  plan: Plan,
  { analysis, resolutions, rivals, sharesConfiguration }: Findings,
  inputs: Inputs,
): Adoption {
  const adoption: Adoption = { steps: [], unresolved: [], created: [], existing: [], notChecked: [] };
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
    const decided = findDecision(inputs.decisions, address)?.action;
    const why = whyNotImported(address, inputs);
    if (why && decided === "reimport") {
      adoption.unresolved.push({ address: label, reason: `${why} In tfmend.yaml, decide ${KEEP}.` });
      continue;
    }
    if (resolution.kind === "missing" && decided !== "reimport") {
      adoption.created.push({ address: label, reason: resolution.searched });
      continue;
    }
    if (resolution.kind === "unknown") {
      adoption.notChecked.push({ address: label, reason: [resolution.reason, why].filter(Boolean).join(" ") });
      if (why || resolution.followsParent) continue;
    } else if (why && resolution.kind !== "missing") {
      const existing = { address: label, ...describeExisting(address.type, resolution, why, inputs.playbook) };
      adoption.existing.push(existing);
      // Writing a setting again is the only way to take it over, and `verify` judges what is written.
      if (existing.onCreate === "overwrite" || decided === "keep") continue;
      const choices = `Take it out of the configuration or, in tfmend.yaml, decide ${KEEP}.`;
      adoption.unresolved.push({ address: label, reason: `${existing.reason} ${choices}` });
      continue;
    }
    const settled = settleImport(label, resolution, rivals.get(label), {
      otherwise: KEEP,
      pack: inputs.playbook.pack,
    });
    if (!("kind" in settled)) {
      const status = resolution.kind === "unknown" ? "Not checked, so it may exist already. " : "";
      adoption.unresolved.push({ address: label, ...settled, reason: status + settled.reason });
      continue;
    }
    const byBlock = awaitingMove.has(resourceLabel(address)) && !sharesConfiguration;
    const warning = inputs.playbook.forType(address.type).secrets ? " An import brings back none of its secrets." : "";
    adoption.steps.push({ ...settled, evidence: settled.evidence + warning, ...(byBlock && { byBlock }) });
  }
  return adoption;
}
