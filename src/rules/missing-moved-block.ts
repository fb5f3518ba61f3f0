import { needsMovedBlock } from "./case.js";
import type { Rule } from "./rule.js";

export const missingMovedBlock: Rule = {
  id: "missing-moved-block",
  mendedBy: "configuration",
  title: "The configuration has no `moved` block for these",
  check: (instanceCase) => {
    const { configured, instance, destinations } = instanceCase;
    if (!configured || !needsMovedBlock(instanceCase) || configured.movedTo.type !== instance.type) return [];
    return [
      {
        severity: "error",
        message: `No \`moved\` block takes it to ${destinations[0]?.address.type ?? ""}, so the plan fails on the old entry.`,
        brief: `${instance.type} -> ${destinations[0]?.address.type ?? ""}`,
        help: "`tfmend fix` adds the missing blocks. `tfmend plan` also writes them to moved.tf, for the root module.",
      },
    ];
  },
};
