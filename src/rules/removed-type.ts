import { decide } from "./advice.js";
import type { Rule } from "./rule.js";

export const removedType: Rule = {
  id: "removed-type",
  title: "These types are gone, and one leftover entry fails every plan",
  check: ({ instance, removed, answer, route, destinations }, { target, pack }) => {
    const isUnknown = answer?.ok === false && answer.cause === "type-gone";
    if (removed ? removed.when : !isUnknown) return [];
    const type = removed ? instance.type : (destinations[0]?.address.type ?? instance.type);
    const message = `Provider ${target} has no ${type}. ${removed?.content ?? "No playbook names a successor that it has."}`;
    if (route === "manual") {
      const help = decide("{ action: forget } once its content has a new home", "{ action: reimport, to: ADDRESS }");
      return [{ severity: "error", message, help, blocks: true }];
    }
    if (!removed?.inline)
      return [{ severity: "error", message, help: `The repair removes the entry. Nothing changes at ${pack.name}.` }];
    const help =
      "The repair removes the entry. An apply can delete its content, so first have `tfmend fix` write that into the configuration.";
    return [{ severity: "error", message, help, danger: true }];
  },
};
