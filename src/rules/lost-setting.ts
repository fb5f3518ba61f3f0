// Warns if the provider's own upgrade turns a stored value into null, and no refresh is known to read it back. For
// example, if the upgrade turns a `launchdarkly_feature_flag`'s stored `off_variation = 1` into null, a Terraform plan
// takes the attribute for unset. Only the provider binary can show this.
import { isWithinPatterns, patternOf } from "../base/json.js";
import { formatList } from "../base/text/words.js";
import type { Rule } from "./rule.js";

export const lostSetting: Rule = {
  id: "lost-setting",
  title: "The provider's upgrade loses these values",
  // `answer` is the result of asking the target provider to read the unpatched entry. Its `emptied` lists the
  // attributes that became null, as patterns: paths without list indexes, such as `rules.action`.
  check: ({ answer, instance, route, destinations: [destination] }, { target, pack }) => {
    // `route` is the action chosen for the entry. With any other, the provider does not get the entry as it is now.
    if (route !== "keep" && route !== "move") return [];
    if (!answer?.ok || !answer.emptied?.length || !destination) return [];

    // If tfmend has measured the type, a refresh brings back every attribute except those in `notRead`.
    const requests = pack.releases?.requestsOf(destination.address.type);
    const staysLost = (pattern: string): boolean => !requests || isWithinPatterns(pattern, requests.notRead);
    // The rule `silent-loss` reports the values in `answer.lost`, and a configuration cannot set a read-only attribute.
    const ignored = [...answer.lost.map(({ path }) => patternOf(path)), ...(destination.schema?.readOnly ?? [])];
    const lostSettings = answer.emptied.filter((pattern) => staysLost(pattern) && !isWithinPatterns(pattern, ignored));
    if (lostSettings.length === 0) return [];
    return [
      {
        severity: "warning",
        message: `Provider ${target} accepts this ${instance.type} without an error, but loses the value of ${formatList(lostSettings)}.`,
        help: "Make sure that the configuration sets it as it was. `tfmend verify` compares the plan with this state.",
      },
    ];
  },
};
