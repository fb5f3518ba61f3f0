// Warns about a `moved` block between two types, if the repair changes the type without it. For example, with
// `--strategy convert` a patch turns `cloudflare_record.apex` into `cloudflare_dns_record.apex`. The user's block for
// that move must then go, because Terraform before 1.8 refuses it.
import { staysAtOldAddress } from "./case.js";
import type { Rule } from "./rule.js";

export const needlessMovedBlock: Rule = {
  id: "needless-moved-block",
  title: "These `moved` blocks between types must go",
  // `instanceCase` is all that the analysis knows of the instance. Its `configured` is what the .tf files say of it, if
  // they were read: `movedBy` is the `file:line` of a `moved` block, and `movedTo` is where that leads.
  check: (instanceCase, { avoidsMovesBetweenTypes }) => {
    const { configured, instance } = instanceCase;
    if (!avoidsMovesBetweenTypes || !configured?.movedBy) return [];
    if (configured.movedTo.type === instance.type) return [];
    // An entry that the scripts leave at its old address still needs the block.
    if (staysAtOldAddress(instanceCase)) return [];
    const file = configured.movedBy.replace(/:\d+$/, "");
    return [
      {
        severity: "warning",
        message: `The \`moved\` block at ${configured.movedBy} leads to another type. The repair does without it, and Terraform before 1.8 refuses a configuration that has one.`,
        brief: `${configured.movedTo.type}, in ${file}`,
        help: "`tfmend fix` deletes the block. Give it the same --strategy.",
      },
    ];
  },
};
