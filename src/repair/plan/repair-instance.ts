import type { Inputs, Verdict } from "../../analysis/analysis.js";
import { type Case, importsOf, needsMovedBlock } from "../../rules/case.js";
import { importBlockFor } from "../../terraform/config/follow-moves.js";
import type { Step, Unresolved } from "../repair.js";
import { describePatch } from "./describe-patch.js";
import type { Resolutions } from "./find-objects.js";
import { settleImport } from "./settle-import.js";

/** All the steps for one instance, or none of them and the reason. */
export type Outcome = { readonly case: Case } & (
  { readonly steps: readonly Step[] } | { readonly unresolved: Unresolved }
);

export function repairInstance(
  verdict: Verdict,
  resolutions: Resolutions,
  rivals: ReadonlyMap<string, string>,
  inputs: Inputs,
): Outcome {
  const { case: subject, action, findings } = verdict;
  const { instance, patch, destinations, configured } = subject;
  const address = instance.label;
  const stop = (details: Omit<Unresolved, "address">): Outcome => ({
    case: subject,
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
  if (action === "move" || needsMovedBlock(subject)) steps.push({ kind: "move", address, to });

  for (const destination of importsOf(subject)) {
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
  return { case: subject, steps };
}

function removalReason({ case: { decision }, findings }: Verdict): string {
  const cause = decision
    ? findings.find(({ rule }) => rule === "decision")
    : findings.find(({ severity }) => severity === "error");
  return cause?.message ?? "";
}
