import { retiredChoices } from "./retired-product.js";
import type { Rule } from "./rule.js";

export const deprecatedProduct: Rule = {
  id: "deprecated-product",
  title: "Rulesets replace these products",
  check: ({ instance, typePlaybook, route }) =>
    typePlaybook.deprecated && route !== "forget"
      ? [
          {
            severity: "warning",
            message: `${instance.type} is deprecated, and its API may refuse changes.`,
            help: typePlaybook.retired
              ? `${typePlaybook.deprecated} ${retiredChoices(typePlaybook.retired)}`
              : typePlaybook.deprecated,
          },
        ]
      : [],
};
