import { decide } from "./advice.js";
import type { Rule } from "./rule.js";

export const scopedPolicy: Rule = {
  id: "scoped-policy",
  title: "An apply can detach these policies from their applications",
  check: ({ removed, route }) => {
    if (!removed?.when) return [];
    const message = `This policy belongs to one application. ${removed.content} If it is missing there, the plan shows nothing and the apply detaches it.`;
    if (route === "manual")
      return [{ severity: "error", message, help: decide("{ action: forget }"), danger: true, blocks: true }];
    const help = `${route === "forget" ? "The repair removes the entry. " : ""}Before you apply, have \`tfmend fix\` write the policy into its application. \`tfmend verify\` checks that it is there.`;
    return [{ severity: "error", message, help, danger: true }];
  },
};
