import { majorOf } from "../provider/versions.js";
import type { Rule } from "./rule.js";

export const oldRelease: Rule = {
  id: "old-release",
  title: "An older release wrote these than the upgraders expect",
  check: ({ instance, destinations, route }, { pack: { releases }, wasAsked }) => {
    if (route === "forget" || !releases?.predatesPrevious(instance, destinations[0]?.schema)) return [];
    const { previous } = releases;
    const checked = wasAsked
      ? "Its values were checked on the provider."
      : "Whether its values survive was not checked: that takes the provider binary.";
    return [
      {
        severity: "warning",
        message: `This ${instance.type} predates provider ${previous}, the release that the upgraders were written for. ${checked}`,
        brief: instance.type,
        help: `Pin ${previous} or a later ${majorOf(previous)}.x, apply once, and pull the state again.`,
      },
    ];
  },
};
