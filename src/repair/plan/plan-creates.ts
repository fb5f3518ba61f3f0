// Decides what the repair does about each instance that a Terraform plan would create, by the answer of its lookup:
//
// - The live object exists, as a zone setting always does: it is imported, and so is not created.
// - It exists, and no import is possible: the create is listed under `existing`.
// - It does not exist: the create is listed under `created`.
// - That is not known: the create is listed under `notChecked`.
//
// An address is `unresolved`, and stops the repair, if the user must decide. docs/reference/lookups.md has the full
// table.
import { resourceLabel } from "../../analysis/addresses-after-repair.js";
import type { Analysis, AnalysisInputs } from "../../analysis/analysis.js";
import { findDecision } from "../../analysis/find-decision.js";
import type { Plan } from "../../terraform-plan/plan.js";
import type { ExistingObject, Repair, StepOf } from "../repair.js";
import { describeExisting, whyNotImported } from "./creates-without-import.js";
import type { DuplicateOwners } from "./find-duplicate-owners.js";
import type { Resolutions } from "./find-objects.js";
import { importStepOrReason } from "./import-step.js";

const KEEP_DECISION = "{ action: keep } to let the plan create it";

/** What a Terraform plan's creates add to the fields of the same names in a repair. */
interface PlanCreatesResult extends Pick<Repair, "unresolved" | "created"> {
  existing: ExistingObject[];
  notChecked: NonNullable<Repair["notChecked"]>;
  steps: StepOf<"import">[];
}

interface PlanCreatesContext {
  analysis: Analysis;
  inputs: AnalysisInputs;
  /** The answers of the lookups, by address. */
  resolutions: Resolutions;
  duplicateOwners: DuplicateOwners;
  /** Whether other environments run the same configuration, which then must not hold this environment's IDs. */
  sharesConfiguration: boolean;
}

export function planCreates(plan: Plan, context: PlanCreatesContext): PlanCreatesResult {
  const { analysis, inputs, resolutions, duplicateOwners, sharesConfiguration } = context;
  const { playbook } = inputs;
  const result: PlanCreatesResult = { steps: [], unresolved: [], created: [], existing: [], notChecked: [] };
  // These addresses belong to instances in the state, and `repairInstance` plans their imports.
  const stateDestinations = new Set(
    analysis.results.flatMap(({ case: { destinations } }) => destinations.map(({ label }) => label)),
  );
  const moveDestinations = findMoveDestinations(plan);

  for (const { label, address } of plan.changes) {
    const resolution = resolutions.get(label);
    if (!resolution || stateDestinations.has(label)) continue;
    const decidedAction = findDecision(inputs.decisions, address)?.action;
    const noImportReason = whyNotImported(address, inputs);

    // tfmend.yaml asks for an import that is not possible.
    if (noImportReason && decidedAction === "reimport") {
      result.unresolved.push({ address: label, reason: `${noImportReason} In tfmend.yaml, decide ${KEEP_DECISION}.` });
      continue;
    }
    // If the user has decided on an import, a missing object is not new, and becomes unresolved below.
    if (resolution.kind === "missing" && decidedAction !== "reimport") {
      result.created.push({ address: label, reason: resolution.searched });
      continue;
    }
    if (resolution.kind === "unknown") {
      const reason = [resolution.reason, noImportReason].filter(Boolean).join(" ");
      result.notChecked.push({ address: label, reason });
      // If an import could take the place of this create, it also becomes unresolved below. No import can if the object
      // belongs to another that the Terraform plan creates.
      if (noImportReason || resolution.planCreatesParent) continue;
    }
    if (noImportReason && (resolution.kind === "found" || resolution.kind === "ambiguous")) {
      const existing = { address: label, ...describeExisting(address.type, resolution, noImportReason, playbook) };
      result.existing.push(existing);
      // A create that overwrites, as a setting's does, is the only way to take the object over, and `verify` judges
      // what it writes. A create that would fail or make a duplicate needs the user's decision.
      if (existing.onCreate === "overwrite" || decidedAction === "keep") continue;
      const advice = `Take it out of the configuration or, in tfmend.yaml, decide ${KEEP_DECISION}.`;
      result.unresolved.push({ address: label, reason: `${existing.reason} ${advice}` });
      continue;
    }

    const stepOrReason = importStepOrReason(label, resolution, {
      duplicateOwner: duplicateOwners.get(label),
      alternativeDecision: KEEP_DECISION,
      pack: playbook.pack,
    });
    if (!("kind" in stepOrReason)) {
      const status = resolution.kind === "unknown" ? "Not checked, so it may exist already. " : "";
      result.unresolved.push({ address: label, ...stepOrReason, reason: status + stepOrReason.reason });
      continue;
    }
    const step = { ...stepOrReason };
    if (playbook.forType(address.type).secrets) step.evidence += " An import brings back none of its secrets.";
    // An import by a script would cancel a pending `moved` block to the same resource. An `import` block does not, but
    // it puts this environment's ID into the configuration.
    if (moveDestinations.has(resourceLabel(address)) && !sharesConfiguration) step.byBlock = true;
    result.steps.push(step);
  }
  return result;
}

/** Returns the resources into which the plan moves an instance of another resource. */
function findMoveDestinations(plan: Plan): Set<string> {
  const resources = new Set<string>();
  for (const { address, previous } of plan.changes) {
    if (previous && resourceLabel(previous) !== resourceLabel(address)) resources.add(resourceLabel(address));
  }
  return resources;
}
