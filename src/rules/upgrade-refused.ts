// Flags an entry for whose schema version the provider has no upgrader, or on which its upgrader fails. For example,
// 5.22.0 fails on a `cloudflare_load_balancer` that has `session_affinity_attributes` in a rule's overrides.
import { describeRoute } from "./advice.js";
import type { Rule } from "./rule.js";

export const upgradeRefused: Rule = {
  id: "upgrade-refused",
  title: "The provider refuses to upgrade these entries, so every plan fails",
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
