// A child is an old resource that becomes an item of another resource, its parent, as an Access policy does in its
// application. Both blocks can have a `count` or a `for_each`. These functions work out which instances of the child
// belong to which instance of the receiver. The receiver is the block that gets the items: the parent itself, or the
// `module` block that leads to the parent.
//
//   both have `for_each = var.sites`, and the child refers to `PARENT[each.key]`   one item, without a loop
//   only the child has `count = var.on ? 1 : 0`                                    one item, if `var.on`
//   only the child has `for_each = var.teams`                                      a loop over `var.teams`
import { valueIn } from "../../block-model/body.js";
import type { Repetition } from "../../block-model/repetition.js";
import { asOperand } from "../../block-model/value.js";
import { withoutLayout } from "../../hcl/syntax.js";
import type { ChildLogic } from "../../pack/inline-logic.js";
import type { OldBlock } from "../block/old-block.js";
import type { Substitutions } from "../block/substitute.js";
import type { IdentifyingArgument } from "./identifying-arguments.js";
import type { ParentReference } from "./parent-references.js";
import { compareValues } from "./same-parent.js";
import { simplifyExpression } from "./simplify-expression.js";

/** Matches `TEST ? 1 : 0` and `TEST ? 0 : 1`. It captures the test, and the count for when the test is true. */
const CONDITIONAL_COUNT = /^([^?]+?)\s*\?\s*(1(?=\s*:\s*0$)|0(?=\s*:\s*1$))/;

/** The loop or the condition that does the work of a child's `count` or `for_each` inside the receiver. */
export interface ChildRepetitions {
  readonly repetitions: readonly Repetition[];
  /** What to write there for the child's `each.key`, `each.value` or `count.index`. */
  readonly substitutions: Substitutions;
}

/** Returns the address of a resource, or `module.NAME` for a module call, whose `type` is its first label. */
export function receiverAddress(receiver: OldBlock): string {
  return receiver.syntax.type === "module" ? `module.${receiver.type}` : receiver.address;
}

/**
 * Whether each instance of the receiver has exactly one instance of the child. The child's expressions then need no
 * loop, because `each` and `count` mean the same in both blocks. `reference` is the child's reference to its parent, if
 * it has one. `identity` has the arguments that must equal the parent's, such as a secret's `script_name`.
 */
export function isOneToOne(
  child: OldBlock,
  receiver: OldBlock,
  reference: ParentReference | undefined,
  identity: readonly IdentifyingArgument[],
): boolean {
  // The child's `for_each` goes through the parents themselves.
  if (reference?.isFromForEachList === true || iteratesOverReceiver(child, receiver)) return true;
  const isSameInBoth = (name: string): boolean =>
    withoutLayout(child.metaArgument(name) ?? "") === withoutLayout(receiver.metaArgument(name) ?? "");
  if (!isSameInBoth("for_each") || !isSameInBoth("count")) return false;

  const receiverKey = keyAmongSeveralInstances(receiver);
  if (receiverKey === undefined) return true;
  if (reference) return reference.key === receiverKey;
  // Two instances of the parent cannot have the same name, since they would manage the same object. So if both blocks
  // write the name as `"api-${each.key}"`, the names are equal only for equal keys.
  const isWrittenAsInParent = ({ name, parentValue }: IdentifyingArgument): boolean => {
    const childValue = valueIn(child.body, name);
    return childValue !== undefined && compareValues(child.module, childValue, parentValue) === true;
  };
  return identity.length > 0 && identity.every(isWrittenAsInParent);
}

/** Whether the child has, for example, `for_each = cloudflare_access_application.site`. */
export function iteratesOverReceiver(child: OldBlock, receiver: OldBlock): boolean {
  return simplifyExpression(child.module, child.metaArgument("for_each") ?? "") === receiverAddress(receiver);
}

/**
 * `count = var.enabled ? 1 : 0` becomes the condition `var.enabled`. Any other `count` or `for_each` becomes a loop.
 */
export function repetitionsOfChild(child: OldBlock, { noun }: ChildLogic): ChildRepetitions {
  const [, test, countIfTrue] = CONDITIONAL_COUNT.exec(child.metaArgument("count") ?? "") ?? [];
  if (test !== undefined) {
    const condition = countIfTrue === "1" ? test : `!${asOperand({ hcl: test })}`;
    return { repetitions: [{ condition }], substitutions: { "count.index": "0" } };
  }
  // The loop's variables are named after the last word of the noun: `policy_key` and `policy` for an "Access policy".
  const loop = child.instanceLoop(noun.split(" ").at(-1) ?? "item");
  if (!loop) return { repetitions: [], substitutions: {} };
  return { repetitions: [loop.repetition], substitutions: loop.substitutions };
}

/**
 * Returns a condition that holds only in the instance of the receiver that `key` selects, such as
 * `count.index == tonumber(policy_key)`. The cast is needed because Terraform converts the type of an index, but not of
 * an operand of `==`. `key` is an expression in `referringBlock`. Returns undefined if there is no key, or if the
 * receiver has at most one instance.
 */
export function sameKeyCondition(
  referringBlock: OldBlock,
  receiver: OldBlock,
  key: string | undefined,
  substitutions: Substitutions,
): string | undefined {
  const receiverKey = keyAmongSeveralInstances(receiver);
  if (key === undefined || receiverKey === undefined) return undefined;
  const keyType = receiverKey === "each.key" ? "string" : "number";
  return `${receiverKey} == ${asOperand(referringBlock.typedValue(key, keyType, substitutions))}`;
}

/** Returns `each.key` or `count.index`, or undefined if the block cannot have more than one instance. */
function keyAmongSeveralInstances(block: OldBlock): "each.key" | "count.index" | undefined {
  const count = block.metaArgument("count");
  if (CONDITIONAL_COUNT.test(count ?? "")) return undefined;
  if (block.metaArgument("for_each") !== undefined) return "each.key";
  return count === undefined ? undefined : "count.index";
}
