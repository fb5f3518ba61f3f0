// Tells whether a block is the parent that a child names. A child is an old resource that becomes an item of its parent
// in v5. Some children identify their parent by name and not by ID, as a Worker's secret does with
// `script_name = "api"`. Two accounts can each have a script named "api", so the account and the provider configuration
// must match too.
import { valueIn } from "../../block-model/body.js";
import { type ArgumentValue, asOperand } from "../../block-model/value.js";
import type { EditableModule } from "../../editable/editable-module.js";
import { expressionOf, literalOf, withoutLayout } from "../../hcl/syntax.js";
import type { ChildLogic } from "../../pack/inline-logic.js";
import type { OldBlock } from "../block/old-block.js";
import { simplifyExpression } from "./simplify-expression.js";

/**
 * Returns true or false if the text of two values shows whether they are equal, whatever the inputs. Otherwise it
 * returns a condition for Terraform to evaluate, such as `tostring(var.b) == tostring(var.a)`.
 */
export function compareValues(
  module: EditableModule,
  childValue: ArgumentValue,
  parentValue: ArgumentValue,
): boolean | string {
  // `uncast` is the expression without a cast such as `tostring(...)`.
  const childHcl = simplifyExpression(module, childValue.uncast ?? childValue.hcl);
  const parentHcl = simplifyExpression(module, parentValue.uncast ?? parentValue.hcl);
  const childLiteral = literalOf(expressionOf(childHcl));
  const parentLiteral = literalOf(expressionOf(parentHcl));
  if (typeof childLiteral === "string" && typeof parentLiteral === "string") return childLiteral === parentLiteral;
  if (withoutLayout(childHcl) === withoutLayout(parentHcl)) return true;
  return `${asOperand(childValue)} == ${asOperand(parentValue)}`;
}

/**
 * Compares the provider configurations of two blocks, and the arguments that identify a parent. `logic` lists those for
 * this kind of child, as in `{ script_name: "name", account_id: "account_id" }`. The result is "unknown" if it depends
 * on the inputs, as with `var.a` and `var.b`.
 */
export function compareIdentity(
  logic: ChildLogic,
  child: OldBlock,
  parent: OldBlock,
): "same" | "different" | "unknown" {
  const argumentNames = Object.entries(logic.argumentsToMatch(parent.type, parent.body, child.body) ?? {});
  const comparisons = argumentNames.map(([childArgument, parentArgument]) => {
    const childValue = valueIn(child.body, childArgument);
    const parentValue = valueIn(parent.body, parentArgument);
    if (childValue && parentValue) return compareValues(child.module, childValue, parentValue);
    // An argument that both blocks leave out counts as equal.
    return !childValue && !parentValue;
  });
  if (comparisons.includes(false) || providerOf(child) !== providerOf(parent)) return "different";
  return comparisons.every((comparison) => comparison === true) ? "same" : "unknown";
}

/**
 * Returns the provider configuration of a resource, such as `cloudflare.dns`. Without a `provider` argument, that is
 * the first word of the resource's type. Old configurations write the argument in quotes.
 */
export function providerOf(block: OldBlock): string {
  return block.metaArgument("provider")?.replaceAll('"', "") ?? block.type.replace(/_.*/, "");
}
