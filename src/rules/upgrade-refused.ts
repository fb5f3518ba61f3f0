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
