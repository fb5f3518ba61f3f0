import type { Wanted } from "../pack/lookup.js";
import { findIdParts, formatImportId, parseImportId } from "../playbook/import-id.js";
import type { Playbook } from "../playbook/playbook.js";
import type { Resolution, Resolver } from "./resolution.js";

/** Takes IDs on trust from the state or from tfmend.yaml. */
export function offlineResolver(playbook: Playbook): Resolver {
  return {
    resolve: (wanted) => Promise.resolve(wanted.map((one) => takeOnTrust(one, playbook))),
    close: () => undefined,
  };
}

export function takeOnTrust({ type, format, attributes, pinned, isOptional }: Wanted, playbook: Playbook): Resolution {
  if (isOptional) return { kind: "unknown", reason: "Nothing is looked up with --offline." };
  if (pinned !== undefined) {
    if (!parseImportId(format, pinned))
      return { kind: "unknown", reason: `The ID in tfmend.yaml is not in the form ${format}.` };
    return { kind: "found", importId: pinned, evidence: "Unconfirmed: pinned in tfmend.yaml.", confirmed: false };
  }
  const importId = formatImportId(format, findIdParts(playbook, type, format, attributes));
  if (importId)
    return { kind: "found", importId, evidence: "Unconfirmed: built from the stored attributes.", confirmed: false };
  return {
    kind: "unknown",
    reason: `Its import ID, ${format}, is not stored, and nothing was looked up. Plan without --offline.`,
  };
}
