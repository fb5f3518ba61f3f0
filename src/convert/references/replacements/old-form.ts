// A playbook's rule can change the form of an attribute. For example, `wrap: value` turns a list of strings into a list
// of `{ value = ... }` objects. This file undoes such a rule inside a reference, so that the code which reads the
// attribute still gets the old form.
//
//   cloudflare_teams_list.x.items
//   ->
//   cloudflare_zero_trust_list.x.items[*].value
import { hclValue } from "../../../hcl/write-hcl.js";
import type { ArgumentRule } from "../../../playbook-schema/argument-rule-schema.js";

/**
 * Returns HCL that turns the new value `hcl` back into its old form. Returns undefined unless the rule has one of
 * these:
 *
 *   wrap      each element of a list, or of a map with `isMap`, became an object with this one attribute
 *   keyedBy   the blocks became a map, with this argument as the key
 *   pick      each block became the value of this one argument
 */
export function inOldForm(hcl: string, rule: ArgumentRule): string | undefined {
  const { wrap, isMap, keyedBy, pick } = rule;
  if (wrap !== undefined) return isMap ? unwrapMapValues(hcl, wrap, rule.with) : `${hcl}[*].${wrap}`;
  if (keyedBy !== undefined) return mapToBlocks(hcl, keyedBy, pick);
  if (pick !== undefined) return listToBlocks(hcl, pick);
  return undefined;
}

/**
 * Undoes `wrap` for a map. Two old maps can share one new map, as a Pages project's `secrets` and
 * `environment_variables` share `env_vars`. The constants that the rule adds under `with`, such as `type: secret_text`,
 * tell the two apart:
 *
 *   { for key, item in coalesce(HCL, {}) : key => item.value if item.type == "secret_text" }
 */
function unwrapMapValues(hcl: string, wrap: string, constants: ArgumentRule["with"] = {}): string {
  const filters = Object.entries(constants).map(([name, value]) => ` if item.${name} == ${hclValue(value)}`);
  return `{ for key, item in coalesce(${hcl}, {}) : key => item.${wrap}${filters.join("")} }`;
}

/** For `keyedBy: name`, this returns `[for key, item in coalesce(HCL, {}) : merge(item, { name = key })]`. */
function mapToBlocks(hcl: string, keyedBy: string, pick: string | undefined): string {
  const block = pick === undefined ? `merge(item, { ${keyedBy} = key })` : `{ ${keyedBy} = key, ${pick} = item }`;
  return `[for key, item in coalesce(${hcl}, {}) : ${block}]`;
}

/** For `pick: ip`, this returns `[for item in coalesce(HCL, []) : { ip = item }]`. */
function listToBlocks(hcl: string, pick: string): string {
  return `[for item in coalesce(${hcl}, []) : { ${pick} = item }]`;
}
