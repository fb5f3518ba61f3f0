// Flags an entry that must be removed and imported again, if its provider has no lookups to confirm the import ID. For
// example, a `hashicorp/helm` entry that no patch makes readable stays `manual` until a trial import of its stored ID
// returns the same object, or the user decides on an ID.
import { FORGET_DECISION, suggestDecisions } from "./advice.js";
import type { Rule } from "./rule.js";

export const unprovenImport: Rule = {
  id: "unproven-import",
  title: "These need an import, and none has been shown to work",
  // `route` is the action chosen for the entry, and `decision` is the user's choice in tfmend.yaml.
  check: ({ instance, route, decision }, { pack, importTrialOf }) => {
    if (route !== "reimport" || decision) return [];
    // If tfmend has an API client for the provider, a lookup confirms each import.
    if (pack.service) return [];
    // `tfmend plan` tries the import on a temporary copy of the state. `same` means that it returned the same object.
    const trial = importTrialOf(instance.label);
    if (trial?.kind === "same") return [];

    const reason = trial?.why ?? "tfmend does not know this provider's import IDs, and no import has been tried";
    const trialAdvice = trial ? "" : "In a workspace, `tfmend plan` tries its stored ID on a scratch copy. ";
    const pinDecision = "{ action: reimport, id: IMPORT_ID } with the ID from the provider's manual";
    return [
      {
        severity: "error",
        message: `Only a removal and an import could bring this ${instance.type} across, but ${reason}.`,
        help: trialAdvice + suggestDecisions(pinDecision, FORGET_DECISION),
        blocks: true,
      },
    ];
  },
};
