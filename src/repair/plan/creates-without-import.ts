import type { Inputs } from "../../analysis/analysis.js";
import { importOf } from "../../analysis/choose-destinations.js";
import { findDecision } from "../../analysis/find-decision.js";
import { count } from "../../base/text/words.js";
import type { Playbook } from "../../playbook/playbook.js";
import type { Resolution } from "../../resolvers/resolution.js";
import type { Address } from "../../state/address.js";
import type { Existing } from "../repair.js";

const OUTCOMES: Record<Existing["onCreate"], string> = {
  overwrite: "A create would overwrite it with what the configuration says.",
  duplicate: "A create would make a duplicate beside it.",
  fail: "A create would fail.",
  unknown: "A create would fail or make a duplicate; the playbooks do not say which.",
};

/** Why a plan's create stays a create, whether or not the object exists. Undefined where an import can take its place. */
export function whyNotImported(address: Address, { decisions, target, playbook }: Inputs): string | undefined {
  const decided = findDecision(decisions, address)?.action;
  if (decided === "keep") return "You decided to keep it as the plan has it.";
  const how = importOf(address.type, target, playbook);
  if ("impossible" in how) return `It cannot be imported: ${how.impossible}.`;
  if (!playbook.pack.service && decided !== "reimport") return "No import ID is pinned for it in tfmend.yaml.";
  return undefined;
}

export function describeExisting(
  type: string,
  resolution: Extract<Resolution, { kind: "found" | "ambiguous" }>,
  why: string,
  playbook: Playbook,
): Omit<Existing, "address"> {
  const onCreate = outcomeOfCreate(type, playbook);
  const evidence =
    resolution.kind === "found" ? resolution.evidence : `${count(resolution.candidates.length, "object")} match.`;
  return { onCreate, reason: `It exists. ${OUTCOMES[onCreate]} ${evidence} ${why}` };
}

function outcomeOfCreate(type: string, playbook: Playbook): Existing["onCreate"] {
  const stated = playbook.forType(type).api?.onCreate;
  if (stated) return stated;
  const requests = playbook.pack.releases?.requestsOf(type);
  const writesInPlace = requests?.isSingleton === true || requests?.create === "PUT" || requests?.create === "PATCH";
  return writesInPlace ? "overwrite" : "unknown";
}
