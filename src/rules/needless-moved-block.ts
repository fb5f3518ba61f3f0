import { staysAnEntry } from "./case.js";
import type { Rule } from "./rule.js";

export const needlessMovedBlock: Rule = {
  id: "needless-moved-block",
  title: "These `moved` blocks between types must go",
  check: (instanceCase, { avoidsMoves }) => {
    const { configured, instance } = instanceCase;
    if (!avoidsMoves || !configured?.movedBy || configured.movedTo.type === instance.type || staysAnEntry(instanceCase))
      return [];
    return [
      {
        severity: "warning",
        message: `The \`moved\` block at ${configured.movedBy} leads to another type. The repair does without it, and Terraform before 1.8 refuses a configuration that has one.`,
        brief: `${configured.movedTo.type}, in ${configured.movedBy.replace(/:\d+$/, "")}`,
        help: "`tfmend fix` deletes the block. Give it the same --strategy.",
      },
    ];
  },
};
