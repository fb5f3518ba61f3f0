// Flags an entry whose type is gone and has no successor. For example, v5 has no `cloudflare_split_tunnel`, because its
// content is now part of the device profile.
import { suggestDecisions } from "./advice.js";
import type { Rule } from "./rule.js";

export const removedType: Rule = {
  id: "removed-type",
  title: "These types are gone, and a single remaining entry fails every plan",
  // `removed` is set if the playbook says that the instance has no resource under the target provider. `answer` is the
  // result of asking the target provider to read the unpatched entry. `route` is the action chosen for the entry.
  check: ({ instance, removed, answer, route, destinations }, { target, pack }) => {
    // With a `when`, the playbook removes only some instances of the type. `scoped-policy` reports those.
    if (removed?.when) return [];
    const providerLacksType = answer?.ok === false && answer.cause === "type-gone";
    if (!removed && !providerLacksType) return [];

    const missingType = removed ? instance.type : (destinations[0]?.address.type ?? instance.type);
    const whereContentGoes = removed?.content ?? "No playbook names a successor that it has.";
    const message = `Provider ${target} has no ${missingType}. ${whereContentGoes}`;
    if (route === "manual") {
      const help = suggestDecisions(
        "{ action: forget } once its content has a new home",
        "{ action: reimport, to: ADDRESS }",
      );
      return [{ severity: "error", message, help, blocks: true }];
    }
    // With `inline`, the content becomes an item of another resource, and an apply without that item deletes it.
    if (removed?.inline) {
      const help =
        "The repair removes the entry. An apply can delete its content, so first have `tfmend fix` write that into the configuration.";
      return [{ severity: "error", message, help, danger: true }];
    }
    return [{ severity: "error", message, help: `The repair removes the entry. Nothing changes at ${pack.name}.` }];
  },
};
