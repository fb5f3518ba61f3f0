import type { AnalysisInputs, InstanceResult } from "../../analysis/analysis.js";
import { importBlockFor } from "../../configuration/follow-moves.js";
import { destinationsToImport, needsMovedBlock } from "../../rules/case.js";
import type { InstanceRepair, Step, StepOf, Unresolved } from "../repair.js";
import { describePatch } from "./describe-patch.js";
import type { DuplicateOwners } from "./find-duplicate-owners.js";
import type { Resolutions } from "./find-objects.js";
import { importStepOrReason } from "./import-step.js";

/**
 * Returns the steps for one instance in the state, such as a removal and an import for `reimport`. If any step is not
 * possible, the instance is unresolved and gets none, so an entry is never removed without its import.
 */
export function repairInstance(
  result: InstanceResult,
  resolutions: Resolutions,
  duplicateOwners: DuplicateOwners,
  inputs: AnalysisInputs,
): InstanceRepair {
  const { case: instanceCase, action, findings } = result;
  const { instance, patch, destinations, configured } = instanceCase;
  const address = instance.label;
  const unresolved = (details: Omit<Unresolved, "address">): InstanceRepair => ({
    case: instanceCase,
    unresolved: { address, ...details },
  });
  if (action === "manual") {
    const blockingFindings = findings.filter(({ blocks }) => blocks);
    return unresolved({ reason: blockingFindings.map(({ message, help }) => `${message} ${help}`).join(" ") });
  }

  const steps: Step[] = [];
  const to = destinations[0]?.label ?? address;
  if (action === "reimport" || action === "forget") steps.push({ kind: "rm", address, reason: removalReason(result) });
  if (patch) {
    const relocation = patch.relocates ? { to } : {};
    const changes = describePatch(instance, patch.operations);
    steps.push({ kind: "patch", address, patch: [...patch.operations], ...relocation, reason: patch.reason, changes });
  }
  if (action === "move" || needsMovedBlock(instanceCase)) steps.push({ kind: "move", address, to });

  for (const destination of destinationsToImport(instanceCase)) {
    const { label } = destination;
    const stepOrReason = importStepOrReason(label, resolutions.get(label), {
      duplicateOwner: duplicateOwners.get(label),
      alternativeDecision: "{ action: forget }",
      pack: inputs.playbook.pack,
    });
    if (!("kind" in stepOrReason)) return unresolved(stepOrReason);
    // With `--emit blocks`, the address may still be undeclared: the second pull request converts the configuration.
    if (inputs.emit === "scripts" && configured?.undeclared.includes(label)) {
      return unresolved({
        reason: `The configuration does not declare ${label}, so its import would fail. Convert the configuration first.`,
      });
    }
    const step: StepOf<"import"> = { ...stepOrReason, from: address };
    if (inputs.configuration && importBlockFor(inputs.configuration, destination.address)) step.declared = true;
    steps.push(step);
  }
  return { case: instanceCase, steps };
}

/** Returns why an entry is removed: the user's decision if there is one, and otherwise the first error. */
function removalReason({ case: { decision }, findings }: InstanceResult): string {
  const finding = decision
    ? findings.find(({ rule }) => rule === "decision")
    : findings.find(({ severity }) => severity === "error");
  return finding?.message ?? "";
}
