import type { ObjectToFind } from "../pack/lookup.js";
import { findIdParts, formatImportId, parseImportId } from "../playbook/import-id.js";
import type { Playbook } from "../playbook/playbook.js";
import type { Resolution, Resolver } from "./resolution.js";

/** Returns a resolver that sends no request. It serves `--offline`, and providers that have no lookups. */
export function offlineResolver(playbook: Playbook): Resolver {
  return {
    resolve: (wantedObjects) => Promise.resolve(wantedObjects.map((wanted) => resolveOffline(wanted, playbook))),
    close: () => undefined,
  };
}

/** Takes an import ID from tfmend.yaml, or builds it from the object's attributes, and marks it as unconfirmed. */
export function resolveOffline(wanted: ObjectToFind, playbook: Playbook): Resolution {
  const { type, format, attributes, pinned, isOptional } = wanted;
  if (isOptional) return { kind: "unknown", reason: "Nothing is looked up with --offline." };
  if (pinned !== undefined) {
    if (!parseImportId(format, pinned)) {
      return { kind: "unknown", reason: `The ID in tfmend.yaml is not in the form ${format}.` };
    }
    return { kind: "found", importId: pinned, evidence: "Unconfirmed: pinned in tfmend.yaml.", confirmed: false };
  }

  const importId = formatImportId(format, findIdParts(playbook, type, format, attributes));
  if (importId) {
    return { kind: "found", importId, evidence: "Unconfirmed: built from the stored attributes.", confirmed: false };
  }
  return {
    kind: "unknown",
    reason: `Its import ID, ${format}, is not stored, and nothing was looked up. Plan without --offline.`,
  };
}
