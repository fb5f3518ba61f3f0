// If a Terraform plan would create an object that already exists, the repair imports the object instead. That is not
// always possible. For example, provider 5.22.0 has no import for a `cloudflare_r2_custom_domain`. This file says which
// creates stay creates, and what such a create does to the existing object: for that type, it would fail.
import type { AnalysisInputs } from "../../analysis/analysis.js";
import { importSupportOf } from "../../analysis/choose-destinations.js";
import { findDecision } from "../../analysis/find-decision.js";
import { formatCount } from "../../base/text/words.js";
import type { Playbook } from "../../playbook/playbook.js";
import type { Resolution } from "../../resolvers/resolution.js";
import type { Address } from "../../state/address.js";
import type { ExistingObject } from "../repair.js";

const CREATE_EFFECTS: Record<ExistingObject["onCreate"], string> = {
  overwrite: "A create would overwrite it with what the configuration says.",
  duplicate: "A create would make a duplicate beside it.",
  fail: "A create would fail.",
  unknown: "A create would fail or make a duplicate; the playbooks do not say which.",
};

/** Returns why a create stays a create even if its object exists, or undefined if an import can take its place. */
export function whyNotImported(address: Address, { decisions, target, playbook }: AnalysisInputs): string | undefined {
  const decidedAction = findDecision(decisions, address)?.action;
  if (decidedAction === "keep") return "You decided to keep it as the plan has it.";
  const importSupport = importSupportOf(address.type, target, playbook);
  if ("impossible" in importSupport) return `It cannot be imported: ${importSupport.impossible}.`;
  // Without an API client for the provider, the only source of an import ID is a `reimport` decision in tfmend.yaml.
  if (!playbook.pack.service && decidedAction !== "reimport") return "No import ID is pinned for it in tfmend.yaml.";
  return undefined;
}

/** Describes a create whose live object exists and is not imported. `resolution` is the answer of the lookup. */
export function describeExisting(
  type: string,
  resolution: Extract<Resolution, { kind: "found" | "ambiguous" }>,
  noImportReason: string,
  playbook: Playbook,
): Omit<ExistingObject, "address"> {
  const onCreate = effectOfCreate(type, playbook);
  const evidence =
    resolution.kind === "found" ? resolution.evidence : `${formatCount(resolution.candidates.length, "object")} match.`;
  return { onCreate, reason: `It exists. ${CREATE_EFFECTS[onCreate]} ${evidence} ${noImportReason}` };
}

/**
 * Returns what a create does to an existing object. If the playbook does not say, the provider's request decides: a PUT
 * or a PATCH overwrites the object. So does the create of a singleton, which is an object that always exists.
 */
function effectOfCreate(type: string, playbook: Playbook): ExistingObject["onCreate"] {
  const playbookEffect = playbook.forType(type).api?.onCreate;
  if (playbookEffect) return playbookEffect;
  const requests = playbook.pack.releases?.requestsOf(type);
  const writesInPlace = requests?.isSingleton === true || requests?.create === "PUT" || requests?.create === "PATCH";
  return writesInPlace ? "overwrite" : "unknown";
}
