// Some data sources of the old provider filtered their results, and their successors do not. The reference then does
// the filtering. With `filter { match = "^example" }` in the old block:
//
//   data.cloudflare_zones.all.zones
//   ->
//   [for item in data.cloudflare_zones.all.result : item if can(regex("^example", item.name)) && item.paused == false]
import { type ArgumentValue, hclIsNull, hclWithoutCast, withDefault } from "../../../block-model/value.js";
import type { ReferenceReplacement } from "../../../playbook-schema/fix-schema.js";
import type { OldBlock } from "../../block/old-block.js";
import { substitute } from "../../block/substitute.js";

type ListReplacement = Extract<ReferenceReplacement, { from: string }>;

/** Returns a template for the list, which still contains `self` and `was.NAME`. Without `old`, nothing is filtered. */
export function filteredListTemplate(replacement: ListReplacement, old: OldBlock | undefined): string {
  const list = replacement.from;
  if (!old) return list;
  const conditions = Object.entries(replacement.where)
    .map(([pattern, test]) => conditionFor(test, oldArgument(old, pattern), replacement.defaults?.[pattern]))
    .filter((condition) => condition !== undefined);
  return conditions.length > 0 ? `[for item in ${list} : item if ${conditions.join(" && ")}]` : list;
}

/** Returns an argument of the old block with its type, but spelled `was.NAME` as in a template. */
function oldArgument(old: OldBlock, pattern: string): ArgumentValue | undefined {
  const value = old.valueAt(pattern);
  return value && { ...value, hcl: `was.${pattern}`, uncast: `was.${pattern}` };
}

/**
 * Fills in a test such as `item.paused == value`. An argument that is unset or null and has no default filters nothing.
 */
function conditionFor(
  test: string,
  argument: ArgumentValue | undefined,
  oldDefault: string | number | boolean | undefined,
): string | undefined {
  if (oldDefault !== undefined) return substitute(test, { value: withDefault(argument, oldDefault).hcl });
  if (!argument) return undefined;
  const condition = substitute(test, { value: hclWithoutCast(argument) });
  return argument.mayBeNull ? `(${hclIsNull(argument)} ? true : ${condition})` : condition;
}
