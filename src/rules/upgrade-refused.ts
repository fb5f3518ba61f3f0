// Flags a state entry on which the provider's upgrader fails, or for whose schema version there is none. An upgrader is
// the provider's code that reads an older release's entry. For example, 5.22.0 fails on a `cloudflare_load_balancer`
// that has `session_affinity_attributes` in a rule's overrides.
import { describeRoute } from "./advice.js";
import type { Rule } from "./rule.js";

export const upgradeRefused: Rule = {
  id: "upgrade-refused",
  title: "The provider refuses to upgrade these entries, so every plan fails",
  // `instanceCase` is all that the analysis knows of the instance. Its `answer` is the result of asking the target
  // provider to read the unpatched entry.
  check: (instanceCase, { target }) => {
    const { answer, instance } = instanceCase;
    if (answer?.ok !== false || answer.cause !== "refused") return [];
    return [
      {
        severity: "error",
        message: `Provider ${target} refuses this ${instance.type}. ${answer.diagnostic}.`,
        brief: `${instance.type}: ${answer.diagnostic}`,
        help: describeRoute(instanceCase),
      },
    ];
  },
};
