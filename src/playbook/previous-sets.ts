import { matchesPattern } from "../base/json.js";
import { remember } from "../base/remember.js";
import type { ArgumentRule } from "../playbook-schema/fix-schema.js";
import { TypePlaybook } from "../playbook-schema/playbook-schema.js";
import type { Playbook } from "./playbook.js";

/**
 * The lists of a type that the previous release kept in sets, by their patterns in the new one. A configuration could
 * not give a set an order, so the order of such a list means nothing. For example, v4's `kv_namespace_binding` is v5's
 * `bindings`.
 */
export const previousSets = remember((playbook: Playbook) =>
  remember((type: string): string[] => {
    const typePlaybook = playbook.forType(type);
    const schemas = [type, ...(typePlaybook.formerly ?? [])].flatMap(
      (name) => playbook.pack.releases?.previousSchema(name) ?? [],
    );
    const patternsFor = (old: string): string[] => {
      const pattern = newPatternOf(typePlaybook, old);
      // Logic may put the members one level down, as in `include = { list = [...] }`.
      return ruleAt(typePlaybook, old)?.logic ? [pattern, `${pattern}.*`] : [pattern];
    };
    return [...new Set(schemas.flatMap(({ sets }) => sets.flatMap(patternsFor)))];
  }),
);

/** What the playbook's rules make of a pattern of the previous release: `header.values` becomes `header.*`. */
export function newPatternOf(typePlaybook: TypePlaybook, pattern: string): string {
  const names = pattern.split(".");
  const renamed = names.flatMap((name, depth) => {
    const own = names.slice(0, depth + 1).join(".");
    const outer = ruleAt(typePlaybook, names.slice(0, depth).join("."));
    if (outer?.pick === name) return [];
    const rule = ruleAt(typePlaybook, own);
    const to = rule?.to ?? typePlaybook.renames?.[own] ?? name;
    const isInsideMap = rule?.keyedBy !== undefined && depth < names.length - 1;
    return [...(to === "." ? [] : [to]), ...(isInsideMap ? ["*"] : [])];
  });
  return renamed.join(".");
}

/** The rule for a pattern of the previous release. In a playbook, `*` stands for any one name. */
export function ruleAt({ arguments: rules = {} }: TypePlaybook, pattern: string): ArgumentRule | undefined {
  return Object.entries(rules).find(([known]) => matchesPattern(known, pattern))?.[1];
}
