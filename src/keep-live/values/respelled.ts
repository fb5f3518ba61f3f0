import { groupBy } from "../../base/group-by.js";
import { isObject, type Json } from "../../base/json.js";
import { operand } from "../../block-model/value.js";
import { EditableBlock } from "../../editable/editable-file.js";
import { literalOf, memberOf } from "../../hcl/syntax.js";
import { hclValue } from "../../hcl/write-hcl.js";
import { TypePlaybook } from "../../playbook-schema/playbook-schema.js";

/** An expression that gives the live spelling of "not set" in place of the planned one, and anything else as before. `onlyIf` is a further condition for null. */
export function respelled(hcl: string, planned: Json, live: Json, onlyIf?: string): string | undefined {
  if (hcl.includes("\n") || hcl.includes("?")) return undefined;
  const tested = operand({ hcl });
  if (planned === null) return `${tested} == null ? ${hclValue(live)} : ${hcl}`;
  if (live !== null || isObject(planned)) return undefined;
  const isPlanned = Array.isArray(planned) ? `try(length(${hcl}), 0) == 0` : `${tested} == ${hclValue(planned)}`;
  return `${[isPlanned, onlyIf].filter(Boolean).join(" && ")} ? null : ${hcl}`;
}

/**
 * The condition for a block's 0 or "" to mean "not set", where its kind decides that. A record's priority of 0 gives
 * `!contains(["MX", "URI"], each.value.type)`.
 */
export function whereZeroIsUnset(
  block: EditableBlock,
  { zeroIsAValue = [] }: TypePlaybook,
  pattern: string,
): string | undefined {
  const conditions = zeroIsAValue.flatMap((one) =>
    typeof one !== "string" && [one.attribute].flat().includes(pattern) ? [one.when] : [],
  );
  const tests = [...groupBy(conditions, ({ attribute }) => attribute)].flatMap(([attribute, own]) => {
    const kind = memberOf(block.syntax, attribute)?.value;
    const values = own.map(({ equals = null }) => equals);
    return kind && literalOf(kind) === undefined ? [`!contains(${hclValue(values)}, ${kind.text})`] : [];
  });
  return tests.length > 0 ? tests.join(" && ") : undefined;
}
