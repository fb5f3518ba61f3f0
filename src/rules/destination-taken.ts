// Flags an instance whose new address is already in the state, or is also another instance's new address. For example,
// `cloudflare_record.a[0]` cannot move if the state already has `cloudflare_dns_record.a[0]`.
import type { Instance } from "../state/state.js";
import { suggestDecisions } from "./advice.js";
import type { Rule, RuleFinding } from "./rule.js";

export const destinationTaken: Rule = {
  id: "destination-taken",
  title: "The new address is already taken",
  // `instanceCase` is all that the analysis knows of the instance. Its `destinations` are its addresses under the
  // target provider, and its `route` is the action chosen for it.
  check: (instanceCase, context) => {
    const { instance, destinations, route } = instanceCase;
    if (route === "forget") return [];
    const findings: RuleFinding[] = [];
    for (const { label } of destinations) {
      if (label === instance.label) continue;
      const [conflictingCase] = context.conflictingCasesAt(label, instanceCase);
      if (conflictingCase) findings.push(describeConflict(instance, label, conflictingCase.instance));
    }
    return findings;
  },
};

function describeConflict(instance: Instance, destination: string, conflicting: Instance): RuleFinding {
  const { id } = instance.attributes;
  const hasSameId = typeof id === "string" && id !== "" && id === conflicting.attributes.id;
  const whyTaken =
    conflicting.label === destination ? "is already in the state" : `is also where ${conflicting.label} goes`;
  return {
    severity: "error",
    message: `It would become ${destination}, which ${whyTaken}, with ${hasSameId ? "the same" : "another"} ID.`,
    help: hasSameId
      ? suggestDecisions("{ action: forget }, since the other entry manages the object")
      : suggestDecisions("{ action: move, to: ADDRESS } to give it another address", "{ action: forget }"),
    blocks: true,
  };
}
