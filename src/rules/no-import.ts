// Flags an entry that would have to be imported, although its type cannot be. For example, the import ID of a
// `cloudflare_hostname_tls_setting` has no place for the hostname, so deciding `reimport` for one leaves it `manual`.
import { suggestDecisions } from "./advice.js";
import { destinationsToImport } from "./case.js";
import type { Rule, RuleFinding } from "./rule.js";

export const noImport: Rule = {
  id: "no-import",
  title: "These need an import, but their type cannot be imported",
  // `instanceCase` is all that the analysis knows of the instance. A finding with `blocks` makes the action `manual`.
  check: (instanceCase) => {
    const findings: RuleFinding[] = [];
    for (const { address, import: importSupport } of destinationsToImport(instanceCase)) {
      if (!("impossible" in importSupport)) continue;
      findings.push({
        severity: "error",
        message: `A ${address.type} cannot be imported: ${importSupport.impossible}. Once removed, it could not be brought back.`,
        help: `Try another release with --to. ${suggestDecisions("{ action: forget } if the next apply may create it again")}`,
        blocks: true,
      });
    }
    return findings;
  },
};
