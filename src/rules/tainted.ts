// Warns about a tainted instance. For example, a tainted `cloudflare_record` stays tainted when it is moved, so the
// next apply replaces the record. If the entry is removed and imported instead, the record is no longer replaced.
import type { Rule } from "./rule.js";

export const tainted: Rule = {
  id: "tainted",
  title: "These are tainted",
  // `route` is the action chosen for the entry, such as `move` or `reimport`.
  check: ({ instance, route }) => {
    if (!instance.tainted) return [];
    if (route === "reimport" || route === "forget") {
      const message = "It is tainted, and removing the entry clears that mark: the object will not be replaced.";
      return [{ severity: "warning", message, help: "If it must be replaced, apply under the old provider first." }];
    }
    const message = "It is tainted, so the next apply destroys it and creates it again.";
    const help = "Apply under the old provider first, or `terraform untaint` it. Then pull the state again.";
    return [{ severity: "warning", message, help, danger: true }];
  },
};
