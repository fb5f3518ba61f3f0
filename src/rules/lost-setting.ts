import { isWithin, patternOf } from "../base/json.js";
import { listed } from "../base/text/words.js";
import type { Rule } from "./rule.js";

export const lostSetting: Rule = {
  id: "lost-setting",
  title: "The provider's upgrade loses these values",
  check: ({ answer, instance, route, destinations: [first] }, { target, pack }) => {
    if (!answer?.ok || !answer.emptied?.length || !first || (route !== "keep" && route !== "move")) return [];
    // Of a type that the catalog knows, a refresh brings back all but what it lists as not read.
    const requests = pack.releases?.requestsOf(first.address.type);
    const staysLost = (pattern: string): boolean => !requests || isWithin(pattern, requests.notRead);
    const reported = answer.lost.map(({ path }) => patternOf(path));
    const isOpen = (pattern: string): boolean => !isWithin(pattern, [...reported, ...(first.schema?.readOnly ?? [])]);
    const lost = answer.emptied.filter(staysLost).filter(isOpen);
    if (lost.length === 0) return [];
    return [
      {
        severity: "warning",
        message: `Provider ${target} accepts this ${instance.type} without an error, but loses the value of ${listed(lost)}.`,
        help: "Make sure that the configuration sets it as it was. `tfmend verify` compares the plan with this state.",
      },
    ];
  },
};
