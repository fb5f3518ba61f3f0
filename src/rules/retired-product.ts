import type { Retired } from "../playbook-schema/fix-schema.js";
import { decide, FORGET } from "./advice.js";
import type { Rule } from "./rule.js";

export const retiredProduct: Rule = {
  id: "retired-product",
  title: "The new release cannot manage these retired products",
  check: ({ instance, typePlaybook: { retired }, decision, configured }, { target, pack }) => {
    if (!retired?.unmanageableWithout || decision || !configured) return [];
    // Someone who has written the block in its new form has chosen to keep it.
    if (configured.arguments?.includes(retired.unmanageableWithout) || configured.removedBy) return [];
    const message = `Provider ${target} cannot manage a ${instance.type}. ${pack.name} keeps its content in a ${retired.into} now.`;
    return [{ severity: "error", message, help: retiredChoices(retired), blocks: true }];
  },
};

export function retiredChoices({ into }: Retired): string {
  return decide(`{ action: forget, into: ${into} } to manage that in its place`, FORGET);
}
