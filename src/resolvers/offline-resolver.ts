// Works out import IDs without asking the API, for `tfmend plan --offline` and for providers that tfmend has no lookups
// for. For example, the format `<zone_id>/<dns_record_id>` and the state's `{ zone_id: "Z", id: "R" }` make the ID
// `Z/R`. Nothing shows that such an object exists, so every ID is marked as unconfirmed.
import type { ObjectToFind } from "../pack/lookup.js";
import { findIdParts, formatImportId, parseImportId } from "../playbook/import-id.js";
import type { Playbook } from "../playbook/playbook.js";
import type { Resolution, Resolver } from "./resolution.js";

/** Returns a resolver that sends no request. */
export function offlineResolver(playbook: Playbook): Resolver {
  return {
    resolve: (wantedObjects) => Promise.resolve(wantedObjects.map((wanted) => resolveOffline(wanted, playbook))),
    close: () => undefined,
  };
}

/** Returns the import ID that the user pinned in tfmend.yaml, or else the one that the object's attributes make. */
export function resolveOffline(wanted: ObjectToFind, playbook: Playbook): Resolution {
  const { type, format, attributes, pinned, isOptional } = wanted;
  // An optional lookup is not for an import. It only asks whether the object exists, which takes the API to answer.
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
