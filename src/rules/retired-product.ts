// Flags an entry of a retired product that the target provider cannot manage, although it still has the type. For
// example, v5's `cloudflare_firewall_rule` cannot say "block", and the rule's content is now in a `cloudflare_ruleset`.
import type { RetiredProduct } from "../playbook-schema/fix-schema.js";
import { FORGET_DECISION, suggestDecisions } from "./advice.js";
import type { Rule } from "./rule.js";

export const retiredProduct: Rule = {
  id: "retired-product",
  title: "The new release cannot manage these retired products",
  // `decision` is the user's choice for the entry in tfmend.yaml. `configured` is what the .tf files say of the
  // instance, or undefined if they were not read.
  check: ({ instance, typePlaybook: { retired }, decision, configured }, { target, pack }) => {
    if (!retired?.unmanageableWithout || decision || !configured) return [];
    // `unmanageableWithout` is an argument that only v5's form of the block has, such as a filter's `body`. A user who
    // has written that argument has chosen to keep the resource. One who has written a `removed` block has chosen too.
    const isInNewForm = configured.arguments?.includes(retired.unmanageableWithout);
    if (isInNewForm || configured.removedBy) return [];
    const message = `Provider ${target} cannot manage a ${instance.type}. ${pack.name} keeps its content in a ${retired.into} now.`;
    return [{ severity: "error", message, help: retiredProductAdvice(retired), blocks: true }];
  },
};

/** Returns a sentence that suggests the two decisions for a retired product: manage its replacement, or forget it. */
export function retiredProductAdvice({ into }: RetiredProduct): string {
  return suggestDecisions(`{ action: forget, into: ${into} } to manage that in its place`, FORGET_DECISION);
}
