// Some data sources of the old provider (v4) filtered their results, and their successors in v5 do not. Each reference
// to the results must then do the filtering. The playbook has the new list under `from`, and a test for each old filter
// argument under `where`. Below, the old block has `filter { match = "^example" }`, and `filter.paused` defaults to
// false:
//
//   data.cloudflare_zones.all.zones
//   ->
//   [for item in data.cloudflare_zones.all.result : item if can(regex("^example", item.name)) && item.paused == false]
import { type ArgumentValue, hclIsNull, hclWithoutCast, withDefault } from "../../../block-model/value.js";
import type { ReferenceReplacement } from "../../../playbook-schema/fix-schema.js";
import type { OldBlock } from "../../block/old-block.js";
import { substitute } from "../../block/substitute.js";

type ListReplacement = Extract<ReferenceReplacement, { from: string }>;

/**
 * Returns a template for the list, in which the caller must still replace `self` with the data source, and `was.NAME`
 * with the old block's value for NAME. If the old block is not available, nothing is filtered.
 */
export function filteredListTemplate(replacement: ListReplacement, old: OldBlock | undefined): string {
  const list = replacement.from;
  if (!old) return list;
  const conditions = Object.entries(replacement.where)
    .map(([pattern, test]) => conditionFor(test, oldArgument(old, pattern), replacement.defaults?.[pattern]))
    .filter((condition) => condition !== undefined);
  return conditions.length > 0 ? `[for item in ${list} : item if ${conditions.join(" && ")}]` : list;
}

/**
 * Returns an argument of the old block, such as `filter.paused`, with `was.filter.paused` as its HCL. The result still
 * says whether the real value may be null.
 */
function oldArgument(old: OldBlock, pattern: string): ArgumentValue | undefined {
  const value = old.valueAt(pattern);
  return value && { ...value, hcl: `was.${pattern}`, uncast: `was.${pattern}` };
}

/**
 * Fills in a test such as `item.paused == value` with an argument of the old block. If the argument is unset or null
 * and has no default, it filters nothing.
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
