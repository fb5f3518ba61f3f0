// Warns about a type that the target provider still has, although its product is deprecated. For example, v5 has
// `cloudflare_filter`, but rulesets replace filters.
import { retiredProductAdvice } from "./retired-product.js";
import type { Rule } from "./rule.js";

export const deprecatedProduct: Rule = {
  id: "deprecated-product",
  title: "Rulesets replace these products",
  check: ({ instance, typePlaybook: { deprecated, retired }, route }) => {
    if (!deprecated || route === "forget") return [];
    const message = `${instance.type} is deprecated, and its API may refuse changes.`;
    const help = retired ? `${deprecated} ${retiredProductAdvice(retired)}` : deprecated;
    return [{ severity: "warning", message, help }];
  },
};
