// A child that names its parent by a name, and not by an ID, has the same parent only in the same account.
import { isDeepStrictEqual } from "node:util";
import { valueIn } from "../../block-model/body.js";
import { operand, type Value } from "../../block-model/value.js";
import type { EditableModule } from "../../editable/editable-configuration.js";
import { expressionOf, literalOf, squeezed } from "../../hcl/syntax.js";
import type { ChildLogic } from "../../pack/inline-logic.js";
import type { OldBlock } from "../block/old-block.js";
import { plainly } from "./links.js";

/** True or false where the text shows it for every input, and otherwise the condition. */
export function whetherEqual(module: EditableModule, ofChild: Value, ofParent: Value): boolean | string {
  const [a = "", b = ""] = [ofChild, ofParent].map((value) => plainly(module, value.uncast ?? value.hcl));
  const [first, second] = [a, b].map((hcl) => literalOf(expressionOf(hcl)));
  if (typeof first === "string" && typeof second === "string") return isDeepStrictEqual(first, second);
  return squeezed(a) === squeezed(b) || `${operand(ofChild)} == ${operand(ofParent)}`;
}

/** Whether two blocks spell the arguments alike that tell the parent. Undefined where only their values can tell. */
export function isSameObject(logic: ChildLogic, child: OldBlock, parent: OldBlock): boolean | undefined {
  const shared = Object.entries(logic.sharedWith(parent.type, parent.body, child.body) ?? {});
  const answers = shared.map(([ofChild, ofParent]) => {
    const [a, b] = [valueIn(child.body, ofChild), valueIn(parent.body, ofParent)];
    return a && b ? whetherEqual(child.module, a, b) : a === b;
  });
  if (answers.includes(false) || providerOf(child) !== providerOf(parent)) return false;
  return answers.every((answer) => answer === true) || undefined;
}

/** The provider configuration of a resource, such as `NAME` or `NAME.ALIAS`. */
export function providerOf(block: OldBlock): string {
  return block.meta("provider")?.replaceAll('"', "") ?? block.type.replace(/_.*/, "");
}
