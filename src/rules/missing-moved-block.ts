// Flags an instance that needs a `moved` block to its new type, if the configuration has none. For example, the state
// has `cloudflare_record.apex`, the configuration declares `cloudflare_dns_record.apex`, and no block links the two.
import { needsMovedBlock } from "./case.js";
import type { Rule } from "./rule.js";

export const missingMovedBlock: Rule = {
  id: "missing-moved-block",
  fixedBy: "configuration",
  title: "The configuration has no `moved` block for these",
  // `instanceCase` is all that the analysis knows of the instance. Its `configured` is what the .tf files say of it, if
  // they were read.
  check: (instanceCase) => {
    const { configured, instance, destinations } = instanceCase;
    if (!configured || !needsMovedBlock(instanceCase)) return [];
    // `movedTo` is where the user's blocks take the instance. If that is a wrong type, `conflicting-move` reports it.
    const hasBlockToOtherType = configured.movedTo.type !== instance.type;
    if (hasBlockToOtherType) return [];
    const newType = destinations[0]?.address.type ?? "";
    return [
      {
        severity: "error",
        message: `No \`moved\` block takes it to ${newType}, so the plan fails on the old entry.`,
        brief: `${instance.type} -> ${newType}`,
        help: "`tfmend fix` adds the missing blocks. `tfmend plan` also writes them to moved.tf, for the root module.",
      },
    ];
  },
};
