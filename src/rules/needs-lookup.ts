import { findIdParts, formatImportId } from "../playbook/import-id.js";
import { hasNaturalKey } from "../playbook/natural-key.js";
import { withNewNames } from "../playbook/playbook.js";
import { importsOf } from "./case.js";
import type { Rule } from "./rule.js";

export const needsLookup: Rule = {
  id: "needs-lookup",
  title: "The state lacks these import IDs, so they must be looked up",
  check: (instanceCase, { playbook }) => {
    const { instance, typePlaybook, decision, destinations } = instanceCase;
    if (!playbook.pack.service) return [];
    return importsOf(instanceCase).flatMap((destination) => {
      const { address, import: how } = destination;
      const isPinned = decision?.id !== undefined && destination === destinations[0];
      if (isPinned || !("format" in how)) return [];
      const parts = findIdParts(playbook, address.type, how.format, withNewNames(typePlaybook, instance.attributes));
      if (formatImportId(how.format, parts) !== undefined) return [];
      const { api } = playbook.forType(address.type);
      const pin = "decide { action: reimport, id: IMPORT_ID } in tfmend.yaml";
      return [
        {
          severity: "warning" as const,
          message: `Its import ID, ${how.format}, is not stored, so it needs a lookup. \`plan --offline\` leaves it unresolved.`,
          brief: `${instance.type}: not with --offline`,
          help:
            api && hasNaturalKey(api) ? `Plan with a read-only token, or ${pin}.` : `No lookup can find it, so ${pin}.`,
        },
      ];
    });
  },
};
