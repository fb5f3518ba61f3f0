// Adds a condition to a resource's `count` or `for_each`. This is needed if an argument that may be null becomes a
// resource of its own in the target provider (v5), because the resource must then exist only if the argument is set.
//
//   resource "cloudflare_argo" "main" { smart_routing = var.smart_routing }
//   ->
//   resource "cloudflare_argo_smart_routing" "main" {
//     count = var.smart_routing != null ? 1 : 0
//     value = var.smart_routing
//   }
import { forClauseOf } from "../../block-model/repetition.js";
import { asOperand } from "../../block-model/value.js";
import { setValue } from "../../editable/edit-block.js";
import type { EditableBlock } from "../../editable/editable-block.js";
import { insertAt, replaceSpan } from "../../editable/edits.js";
import { textTerm } from "../../editable/term.js";
import { referencesIn } from "../../hcl/references.js";
import { memberOf } from "../../hcl/syntax.js";
import type { OldBlock } from "../block/old-block.js";
import { substitute } from "../block/substitute.js";

/**
 * Makes `block` keep only those instances of the old block for which the HCL `condition` is true. Each instance keeps
 * its key.
 *
 *   for_each = var.zones   ->   for_each = { for item_key, item in var.zones : item_key => item if CONDITION }
 *   count    = 2           ->   count    = CONDITION ? 2 : 0
 */
export function limitInstances(block: EditableBlock, old: OldBlock, condition: string): void {
  // `loop` is a `for` over the old block's instances. It is undefined if that block has neither `for_each` nor `count`.
  const loop = old.instanceLoop("item");
  if (!loop) {
    setMetaArgument(block, "count", `${condition} ? 1 : 0`);
    return;
  }
  // Inside the `for`, the loop's variables take the place of `each.key`, `each.value` and `count.index`.
  const conditionInLoop = substitute(condition, loop.substitutions);
  const filteredMapOf = (value: string): string =>
    `{ ${forClauseOf(loop.repetition)} : ${loop.key} => ${value} if ${conditionInLoop} }`;

  const count = old.metaArgument("count");
  const isSameForAllInstances = conditionInLoop === condition;
  if (count === undefined) setMetaArgument(block, "for_each", filteredMapOf(loop.substitutions["each.value"] ?? ""));
  else if (isSameForAllInstances) setMetaArgument(block, "count", `${condition} ? ${asOperand({ hcl: count })} : 0`);
  else replaceCountWithForEach(block, filteredMapOf(loop.key));
}

/**
 * For a condition that differs by instance. A `count` cannot skip an index, so each index becomes a key of `for_each`.
 *
 *   count   = 2
 *   zone_id = var.zones[count.index]
 *   ->
 *   for_each = { for item_index in range(2) : item_index => item_index if CONDITION }
 *   zone_id  = var.zones[each.value]
 */
function replaceCountWithForEach(block: EditableBlock, forEach: string): void {
  const references = referencesIn(block.text);
  const countIndexReferences = references.filter(
    ({ steps }) => steps.map((step) => step.text).join(".") === "count.index",
  );
  block.edit(
    countIndexReferences.map(({ steps }) =>
      replaceSpan({ start: steps[0].start, end: steps[1]?.end ?? 0 }, "each.value"),
    ),
  );

  // The value is replaced first and the name second, so that `for_each` is on the line that `count` was on.
  setMetaArgument(block, "count", forEach);
  const countKeyword = memberOf(block.syntax, "count")?.key;
  if (countKeyword) block.edit([replaceSpan(countKeyword, "for_each")]);
}

/** A new meta-argument gets a paragraph of its own at the top of the block. */
function setMetaArgument(block: EditableBlock, name: string, hcl: string): void {
  const isNew = memberOf(block.syntax, name) === undefined;
  if (isNew) block.edit([insertAt(block.syntax.open + 1, `\n  ${name} = ${hcl}\n`)]);
  else block.edit(setValue(block, [name], textTerm(hcl)) ?? []);
}
