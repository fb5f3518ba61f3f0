// Warns about an import whose ID cannot be built from the state. For example, v4 stores a checksum as the ID of a
// `cloudflare_tunnel_route`, so the route's real ID must be looked up.
import { findIdParts, formatImportId } from "../playbook/import-id.js";
import { hasNaturalKey } from "../playbook/natural-key.js";
import { withNewNames } from "../playbook/playbook.js";
import { destinationsToImport } from "./case.js";
import type { Rule, RuleFinding } from "./rule.js";

const PIN_ADVICE = "decide { action: reimport, id: IMPORT_ID } in tfmend.yaml";

export const needsLookup: Rule = {
  id: "needs-lookup",
  title: "The state lacks these import IDs, so they must be looked up",
  // `instanceCase` is all that the analysis knows of the instance. Its `destinations` are its addresses under the
  // target provider.
  check: (instanceCase, { playbook }) => {
    const { instance, typePlaybook, decision, destinations } = instanceCase;
    // Without an API client for the provider there are no lookups, and `unproven-import` reports the entry.
    if (!playbook.pack.service) return [];
    const findings: RuleFinding[] = [];
    for (const destination of destinationsToImport(instanceCase)) {
      // An import ID in tfmend.yaml is for the instance itself, and not for a second resource that it becomes.
      const isPinned = decision?.id !== undefined && destination === destinations[0];
      // A type without a `format` cannot be imported at all, which `no-import` reports.
      if (isPinned || !("format" in destination.import)) continue;
      const { format } = destination.import;
      const { type } = destination.address;
      const storedParts = findIdParts(playbook, type, format, withNewNames(typePlaybook, instance.attributes));
      if (formatImportId(format, storedParts) !== undefined) continue;

      const { api } = playbook.forType(type);
      // A natural key is a set of fields, such as a name, by which the object can be found without its ID.
      const canLookUp = api && hasNaturalKey(api);
      findings.push({
        severity: "warning",
        message: `Its import ID, ${format}, is not stored, so it needs a lookup. \`plan --offline\` leaves it unresolved.`,
        brief: `${instance.type}: not with --offline`,
        help: canLookUp ? `Plan with a read-only token, or ${PIN_ADVICE}.` : `No lookup can find it, so ${PIN_ADVICE}.`,
      });
    }
    return findings;
  },
};
