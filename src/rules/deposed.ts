// Flags an instance that has a deposed object, which an interrupted replacement left to be destroyed. For example, a
// `cloudflare_record` with one becomes `manual`: a move does not convert the deposed object, and removing the entry
// would leave it live and untracked.
import type { Rule } from "./rule.js";

export const deposed: Rule = {
  id: "deposed",
  title: "These have a deposed object, left by an interrupted replacement",
  // `route` is the action chosen for the entry, such as `move` or `reimport`. `decision` is the user's choice for the
  // entry in tfmend.yaml. A finding with `blocks` makes the action `manual`.
  check: ({ instance, route, deposedAreReadable, decision }) => {
    if (instance.deposed.length === 0) return [];
    const applyFirst = "Apply under the old provider, which destroys it. Then pull the state again.";
    if (route === "keep" && deposedAreReadable) {
      const message = "It has a deposed object, which the next apply destroys.";
      return [{ severity: "warning", message, help: applyFirst }];
    }

    const message =
      "It has a deposed object that the repair cannot carry over. Removing the entry leaves that object live, with nothing to track it.";
    const isRemovedByDecision = decision && (route === "reimport" || route === "forget");
    if (isRemovedByDecision) return [{ severity: "warning", message, help: "Delete that object by hand." }];
    const help = `${applyFirst} Or decide \`reimport\` or \`forget\` in tfmend.yaml.`;
    return [{ severity: "error", message, help, blocks: true }];
  },
};
