import { decide, FORGET } from "./advice.js";
import type { Rule } from "./rule.js";

export const unprovenImport: Rule = {
  id: "unproven-import",
  title: "These need an import, and none has been shown to work",
  check: ({ instance, route, decision }, { pack, trialOf }) => {
    // With a service, each import is confirmed by a lookup.
    if (route !== "reimport" || decision || pack.service) return [];
    const trial = trialOf(instance.label);
    if (trial?.kind === "same") return [];
    const why = trial?.why ?? "tfmend does not know this provider's import IDs, and no import has been tried";
    const rehearse = trial ? "" : "In a workspace, `tfmend plan` tries its stored ID on a scratch copy. ";
    return [
      {
        severity: "error",
        message: `Only a removal and an import could bring this ${instance.type} across, but ${why}.`,
        help: rehearse + decide("{ action: reimport, id: IMPORT_ID } with the ID from the provider's manual", FORGET),
        blocks: true,
      },
    ];
  },
};
