// Warns about a type that the target provider still has, although its product is deprecated. For example, v5 has
// `cloudflare_filter`, but rulesets replace filters.
import { retiredProductAdvice } from "./retired-product.js";
import type { Rule } from "./rule.js";

export const deprecatedProduct: Rule = {
  id: "deprecated-product",
  title: "Rulesets replace these products",
  // In the type's playbook, `deprecated` is a sentence on what replaces the product, and `retired` names the type that
  // does. `route` is the action chosen for the entry, and one that is forgotten needs no warning.
  check: ({ instance, typePlaybook: { deprecated, retired }, route }) => {
    if (!deprecated || route === "forget") return [];
    const message = `${instance.type} is deprecated, and its API may refuse changes.`;
    const help = retired ? `${deprecated} ${retiredProductAdvice(retired)}` : deprecated;
    return [{ severity: "warning", message, help }];
  },
};
