// Turns the action that the analysis chose for one instance into the steps of a repair. For example, `reimport` for
// `cloudflare_record.www` becomes a removal of that address, and an import to `cloudflare_dns_record.www`.
import type { AnalysisInputs, InstanceResult } from "../../analysis/analysis.js";
import { importBlockFor } from "../../configuration/follow-moves.js";
import { destinationsToImport, needsMovedBlock } from "../../rules/case.js";
import type { InstanceRepair, Step, StepOf, Unresolved } from "../repair.js";
import { describePatch } from "./describe-patch.js";
import type { DuplicateOwners } from "./find-duplicate-owners.js";
import type { Resolutions } from "./find-objects.js";
import { importStepOrReason } from "./import-step.js";

/**
 * Returns the steps for one instance in the state. If any step is not possible, the instance is unresolved and gets no
 * step at all, so an entry is never removed without its import. `resolutions` has the import IDs that were looked up.
 */
export function repairInstance(
  result: InstanceResult,
  resolutions: Resolutions,
  duplicateOwners: DuplicateOwners,
  inputs: AnalysisInputs,
): InstanceRepair {
  const { case: instanceCase, action, findings } = result;
  // The case is all that the analysis knows of the instance. `destinations` are its addresses under the target
  // provider, and `configured` is what the .tf files say of it, if they were read.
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
    // A patch that `relocates` also stores the entry at its new address. Any other may still need the move below.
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
    // Only a step has a `kind`.
    if (!("kind" in stepOrReason)) return unresolved(stepOrReason);
    // A script can import only to a declared address. With `--emit blocks`, the `import` block goes into the same pull
    // request that converts the configuration, so the address may still be undeclared.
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
