// Finds what the target provider calls an attribute of the old provider, by a playbook's `arguments` and `renames`.
// Attributes are named by patterns, which are dotted paths without list indexes. For example, v4's
// `kv_namespace_binding.name` is v5's `bindings.name`. `verify` needs this to compare old values with planned ones.
import { matchesPattern } from "../base/json.js";
import { memoize } from "../base/memoize.js";
import type { ArgumentRule } from "../playbook-schema/argument-rule-schema.js";
import { TypePlaybook } from "../playbook-schema/playbook-schema.js";
import type { Playbook } from "./playbook.js";

/**
 * Returns the target provider's patterns for the lists of a type that were sets in the old provider. A configuration
 * could not give a set an order, so the order of such a list means nothing. For example, v4's set
 * `kv_namespace_binding` is v5's list `bindings`. The call is `listsThatWereSets(playbook)(type)`.
 */
export const listsThatWereSets = memoize((playbook: Playbook) =>
  memoize((type: string): string[] => {
    const typePlaybook = playbook.forType(type);
    const oldTypes = [type, ...(typePlaybook.formerly ?? [])];
    const oldSchemas = oldTypes.flatMap((oldType) => playbook.pack.releases?.oldSchemaOf(oldType) ?? []);
    const newPatternsFor = (oldPattern: string): string[] => {
      const pattern = newPatternOf(typePlaybook, oldPattern);
      // A function that the rule names under `logic` may put the elements one level down, as in
      // `include = { list = [...] }`.
      return argumentRuleAt(typePlaybook, oldPattern)?.logic ? [pattern, `${pattern}.*`] : [pattern];
    };
    return [...new Set(oldSchemas.flatMap(({ sets }) => sets.flatMap(newPatternsFor)))];
  }),
);

/**
 * Returns the target provider's pattern for one of the old provider's, by the playbook's rules.
 *
 *   kv_namespace_binding.name  ->  bindings.name    (with `to: bindings`)
 *   header.values              ->  header.*         (with `keyedBy: header, pick: values`)
 */
export function newPatternOf(typePlaybook: TypePlaybook, oldPattern: string): string {
  const oldNames = oldPattern.split(".");
  const newNames: string[] = [];
  for (const [depth, oldName] of oldNames.entries()) {
    // `pick: values` replaces each block with its `values` argument, so that argument's own name disappears.
    const parentRule = argumentRuleAt(typePlaybook, oldNames.slice(0, depth).join("."));
    if (parentRule?.pick === oldName) continue;

    const patternSoFar = oldNames.slice(0, depth + 1).join(".");
    const rule = argumentRuleAt(typePlaybook, patternSoFar);
    const newName = rule?.to ?? typePlaybook.renames?.[patternSoFar] ?? oldName;
    // `to: .` moves a block's content up one level.
    if (newName !== ".") newNames.push(newName);
    // `keyedBy` turns the blocks into a map, so what is inside a block is now under a key, which `*` matches.
    const continuesIntoMap = rule?.keyedBy !== undefined && depth < oldNames.length - 1;
    if (continuesIntoMap) newNames.push("*");
  }
  return newNames.join(".");
}

/**
 * Returns the first rule under `arguments` that matches an old provider's pattern. In a rule's key, `*` matches any one
 * name.
 */
export function argumentRuleAt({ arguments: rules = {} }: TypePlaybook, oldPattern: string): ArgumentRule | undefined {
  return Object.entries(rules).find(([rulePattern]) => matchesPattern(rulePattern, oldPattern))?.[1];
}
