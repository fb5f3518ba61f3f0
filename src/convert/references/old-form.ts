import { hclValue } from "../../hcl/write-hcl.js";
import type { ArgumentRule } from "../../playbook-schema/argument-rule-schema.js";

/**
 * An attribute in the form that it had before a rule changed it. Undefined where the rule cannot be undone.
 *
 *   keyedBy: name   ->   [for key, item in coalesce(X, {}) : merge(item, { name = key })]
 */
export function inOldForm(
  hcl: string,
  { wrap, isMap, keyedBy, pick, with: marks = {} }: ArgumentRule,
): string | undefined {
  const members = `for key, item in coalesce(${hcl}, {})`;
  if (wrap !== undefined && !isMap) return `${hcl}[*].${wrap}`;
  if (wrap !== undefined) {
    const tests = Object.entries(marks).map(([name, mark]) => ` if item.${name} == ${hclValue(mark)}`);
    return `{ ${members} : key => item.${wrap}${tests.join("")} }`;
  }
  if (keyedBy === undefined)
    return pick === undefined ? undefined : `[for item in coalesce(${hcl}, []) : { ${pick} = item }]`;
  const block = pick === undefined ? `merge(item, { ${keyedBy} = key })` : `{ ${keyedBy} = key, ${pick} = item }`;
  return `[${members} : ${block}]`;
}
