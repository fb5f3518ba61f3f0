import type { Inputs, Verdict } from "../../analysis/analysis.js";
import { importBlockFor } from "../../configuration/follow-moves.js";
import { importsOf, needsMovedBlock } from "../../rules/case.js";
import type { InstanceRepair, Step, Unresolved } from "../repair.js";
import { describePatch } from "./describe-patch.js";
import type { Resolutions } from "./find-objects.js";
import { settleImport } from "./settle-import.js";

export function repairInstance(
  verdict: Verdict,
  resolutions: Resolutions,
  rivals: ReadonlyMap<string, string>,
  inputs: Inputs,
): InstanceRepair {
  const { case: instanceCase, action, findings } = verdict;
  const { instance, patch, destinations, configured } = instanceCase;
  const address = instance.label;
  const stop = (details: Omit<Unresolved, "address">): InstanceRepair => ({
    case: instanceCase,
    unresolved: { address, ...details },
  });
  if (action === "manual") {
    return stop({ reason: findings.flatMap(({ blocks, message, help }) => (blocks ? [message, help] : [])).join(" ") });
  }

  const steps: Step[] = [];
  const to = destinations[0]?.label ?? address;
  if (action === "reimport" || action === "forget") steps.push({ kind: "rm", address, reason: removalReason(verdict) });
  if (patch) {
    const changes = describePatch(instance, patch.operations);
    steps.push({
      kind: "patch",
      address,
      patch: [...patch.operations],
      ...(patch.relocates && { to }),
      reason: patch.reason,
      changes,
    });
  }
  if (action === "move" || needsMovedBlock(instanceCase)) steps.push({ kind: "move", address, to });

  for (const destination of importsOf(instanceCase)) {
    const { label } = destination;
    const settled = settleImport(label, resolutions.get(label), rivals.get(label), {
      otherwise: "{ action: forget }",
      pack: inputs.playbook.pack,
    });
    if (!("kind" in settled)) return stop(settled);
    // Blocks come in two pull requests, and the configuration is converted only in the second.
    if (configured?.undeclared.includes(label) && inputs.emit === "scripts") {
      return stop({
        reason: `The configuration does not declare ${label}, so its import would fail. Convert the configuration first.`,
      });
    }
    const declared = inputs.configuration && importBlockFor(inputs.configuration, destination.address) !== undefined;
    steps.push({ ...settled, from: address, ...(declared && { declared }) });
  }
  return { case: instanceCase, steps };
}

function removalReason({ case: { decision }, findings }: Verdict): string {
  const cause = decision
    ? findings.find(({ rule }) => rule === "decision")
    : findings.find(({ severity }) => severity === "error");
  return cause?.message ?? "";
}
