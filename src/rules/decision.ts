// Reports every entry that has a decision in tfmend.yaml. The finding is an error if the decision cannot be carried
// out, such as `{ action: keep }` for a `cloudflare_record`, a type that v5 no longer has.
import type { Rule } from "./rule.js";

export const decision: Rule = {
  id: "decision",
  title: "Decided in tfmend.yaml",
  // `route` is the action chosen for the entry. With a decision, it is `manual` only if that cannot be carried out.
  check: ({ decision: userDecision, route }) => {
    if (!userDecision) return [];
    const { action, reason } = userDecision;
    if (route === "manual") {
      const message = `tfmend.yaml says to ${action} it, but the provider does not accept it that way.`;
      const help = "Decide `reimport` or `forget`, or take the decision out.";
      return [{ severity: "error", message, help, blocks: true }];
    }
    const message = reason ? `You decided to ${action} it: ${reason}` : `You decided to ${action} it.`;
    return [{ severity: "info", message, help: "Take the decision out of tfmend.yaml to have tfmend choose again." }];
  },
};
