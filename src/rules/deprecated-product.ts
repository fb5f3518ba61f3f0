import { retiredChoices } from "./retired-product.js";
import type { Rule } from "./rule.js";

export const deprecatedProduct: Rule = {
  id: "deprecated-product",
  title: "Rulesets replace these products",
  check: ({ instance, entry, route }) =>
    entry.deprecated && route !== "forget"
      ? [
          {
            severity: "warning",
            message: `${instance.type} is deprecated, and its API may refuse changes.`,
            help: entry.retired ? `${entry.deprecated} ${retiredChoices(entry.retired)}` : entry.deprecated,
          },
        ]
      : [],
};
