// Flags an entry on which the provider binary crashes. For example, if the binary panics while it reads
// `cloudflare_record.mx[1]`, that instance gets this finding, and `mx[0]` is still analysed as usual.
import { describeRoute } from "./advice.js";
import type { Rule } from "./rule.js";

export const providerCrash: Rule = {
  id: "provider-crash",
  title: "The provider crashes on these entries",
  // `instanceCase` is all that the analysis knows of the instance. Its `answer` is the result of asking the target
  // provider to read the unpatched entry.
  check: (instanceCase, { target }) => {
    const { answer, instance } = instanceCase;
    if (answer?.ok !== false || answer.cause !== "crashed") return [];
    const message = `Provider ${target} crashes when it reads this ${instance.type}, as it would in a plan. ${answer.diagnostic}.`;
    return [{ severity: "error", message, help: describeRoute(instanceCase) }];
  },
};
