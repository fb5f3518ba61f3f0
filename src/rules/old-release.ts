// Warns about a state entry that is older than the provider's upgraders expect. An upgrader is the provider's code that
// reads an older release's entry. For example, v5's upgraders were written for 4.52.5, and an earlier v4 release stored
// a `cloudflare_ruleset` at schema version 0 instead of 1.
import { majorOf } from "../provider/versions.js";
import type { Rule } from "./rule.js";

export const oldRelease: Rule = {
  id: "old-release",
  title: "These were written by an older release than the upgraders expect",
  // `route` is the action chosen for the entry. `releases` is what tfmend has measured of the provider, if anything.
  check: ({ instance, destinations, route }, { pack: { releases }, wasBinaryAsked }) => {
    if (route === "forget" || !releases?.predatesLastOldRelease(instance, destinations[0]?.schema)) return [];
    const { lastOldRelease } = releases;
    const checkNote = wasBinaryAsked
      ? "Its values were checked on the provider."
      : "Whether its values survive was not checked: that takes the provider binary.";
    return [
      {
        severity: "warning",
        message: `This ${instance.type} predates provider ${lastOldRelease}, the release that the upgraders were written for. ${checkNote}`,
        brief: instance.type,
        help: `Pin ${lastOldRelease} or a later ${majorOf(lastOldRelease)}.x, apply once, and pull the state again.`,
      },
    ];
  },
};
