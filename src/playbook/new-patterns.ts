// Follows an attribute from the old provider's schema to the target provider's, by a playbook's rules. Its main use is
// to find the lists that used to be sets.
import { matchesPattern } from "../base/json.js";
import { memoize } from "../base/memoize.js";
import type { ArgumentRule } from "../playbook-schema/argument-rule-schema.js";
import { TypePlaybook } from "../playbook-schema/playbook-schema.js";
import type { Playbook } from "./playbook.js";

/**
 * Returns the target provider's patterns for the lists of a type that were sets in the old provider. A configuration
 * could not give a set an order, so the order of such a list means nothing. For example, v4's set
 * `kv_namespace_binding` is v5's list `bindings`.
 */
export const listsThatWereSets = memoize((playbook: Playbook) =>
  memoize((type: string): string[] => {
    const typePlaybook = playbook.forType(type);
    const oldTypes = [type, ...(typePlaybook.formerly ?? [])];
    const oldSchemas = oldTypes.flatMap((oldType) => playbook.pack.releases?.oldSchemaOf(oldType) ?? []);
    const newPatternsFor = (oldPattern: string): string[] => {
      const pattern = newPatternOf(typePlaybook, oldPattern);
      // A rule's logic may put the elements one level down, as in `include = { list = [...] }`.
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
    // A picked argument takes the place of its block, so its own name disappears.
    const parentRule = argumentRuleAt(typePlaybook, oldNames.slice(0, depth).join("."));
    if (parentRule?.pick === oldName) continue;

    const patternSoFar = oldNames.slice(0, depth + 1).join(".");
    const rule = argumentRuleAt(typePlaybook, patternSoFar);
    const newName = rule?.to ?? typePlaybook.renames?.[patternSoFar] ?? oldName;
    // `to: .` moves a block's content up one level.
    if (newName !== ".") newNames.push(newName);
    const continuesIntoMap = rule?.keyedBy !== undefined && depth < oldNames.length - 1;
    if (continuesIntoMap) newNames.push("*");
  }
  return newNames.join(".");
}

/** Returns the first rule under `arguments` that matches an old provider's pattern. There, `*` matches any one name. */
export function argumentRuleAt({ arguments: rules = {} }: TypePlaybook, oldPattern: string): ArgumentRule | undefined {
  return Object.entries(rules).find(([rulePattern]) => matchesPattern(rulePattern, oldPattern))?.[1];
}
