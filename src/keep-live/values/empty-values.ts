// An argument that is not set can be null, "", 0, false or []. Terraform plans an update if the block has one of these
// and the live object another. To avoid that update, `tfmend fix` makes the block's expression produce the live one:
// `var.path` becomes `var.path == "" ? null : var.path`.
import { groupBy } from "../../base/group-by.js";
import { isObject, type Json } from "../../base/json.js";
import { asOperand } from "../../block-model/value.js";
import type { EditableBlock } from "../../editable/editable-block.js";
import { literalOf, memberOf } from "../../hcl/syntax.js";
import { hclValue } from "../../hcl/write-hcl.js";
import type { TypePlaybook } from "../../playbook-schema/playbook-schema.js";

/**
 * Returns an expression that produces `live` in place of the empty value `planned`, and is otherwise unchanged:
 *
 *   planned null, live "":  var.note  ->  var.note == null ? "" : var.note
 *   planned "", live null:  var.path  ->  var.path == "" ? null : var.path
 *
 * `onlyIf` is a further condition for the second form. Returns undefined if the result would be hard to read.
 */
export function replaceEmptyValue(hcl: string, planned: Json, live: Json, onlyIf?: string): string | undefined {
  // The expression appears twice in the result, so it must not have several lines, or be a conditional itself.
  if (hcl.includes("\n") || hcl.includes("?")) return undefined;
  const tested = asOperand({ hcl });
  if (planned === null) return `${tested} == null ? ${hclValue(live)} : ${hcl}`;
  if (live !== null || isObject(planned)) return undefined;
  const isPlanned = Array.isArray(planned) ? `try(length(${hcl}), 0) == 0` : `${tested} == ${hclValue(planned)}`;
  const condition = onlyIf ? `${isPlanned} && ${onlyIf}` : isPlanned;
  return `${condition} ? null : ${hcl}`;
}

/**
 * Returns the condition under which 0 or "" means "not set", if that depends on another argument which is no literal. A
 * DNS record's `priority = 0` is a real value for MX and URI records, so for `type = each.value.type` it returns
 * `!contains(["MX", "URI"], each.value.type)`. `pattern` is the attribute's path without indexes, here `priority`.
 */
export function conditionForZeroAsUnset(
  block: EditableBlock,
  { zeroIsAValue = [] }: TypePlaybook,
  pattern: string,
): string | undefined {
  // A rule that is only a string names an attribute whose zero is always a value, so it has no condition.
  const conditions = zeroIsAValue
    .filter((rule) => typeof rule !== "string")
    .filter((rule) => [rule.attribute].flat().includes(pattern))
    .map((rule) => rule.when);

  const tests: string[] = [];
  for (const [attribute, group] of groupBy(conditions, (condition) => condition.attribute)) {
    const expression = memberOf(block.syntax, attribute)?.value;
    if (!expression || literalOf(expression) !== undefined) continue;
    const values = group.map(({ equals = null }) => equals);
    tests.push(`!contains(${hclValue(values)}, ${expression.text})`);
  }
  return tests.length > 0 ? tests.join(" && ") : undefined;
}
