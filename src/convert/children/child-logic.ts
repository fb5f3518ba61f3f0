// Says which blocks are children, and finds the pack's logic for them. A child is a resource of the old provider that
// becomes an item of its parent: an application's own policy, a split tunnel's routes, or a Worker's secret.
import type { EditableBlock } from "../../editable/editable-block.js";
import type { TargetProvider } from "../../fix-inputs/target-provider.js";
import type { ChildLogic } from "../../pack/inline-logic.js";

/**
 * Whether the playbook says that the block is written inline in its parent, so that its state entries need no decision.
 * That can depend on an argument: an Access policy is inline only if it has an `application_id`.
 */
export function belongsInline(target: TargetProvider, block: EditableBlock): boolean {
  const { removed } = target.playbook.forType(block.label(0));
  if (removed?.inline === undefined) return false;
  return !removed.when || setsArgument(block, removed.when.attribute);
}

/** Returns the logic for a block that is a child, and undefined for any other block. */
export function childLogicOf(target: TargetProvider, block: EditableBlock): ChildLogic | undefined {
  // A playbook has `joins` in place of `inline` for a secret, whose state entry needs a decision.
  const joinsParent = target.playbook.forType(block.label(0)).removed?.joins !== undefined;
  return joinsParent || belongsInline(target, block) ? childLogicForType(target, block.label(0)) : undefined;
}

/** Returns the logic for a type whose blocks can be children, and undefined for any other type. */
export function childLogicForType({ playbook }: TargetProvider, type: string): ChildLogic | undefined {
  const { inline = "", joins = "" } = playbook.forType(type).removed ?? {};
  return playbook.pack.logic.inline[inline] ?? playbook.pack.logic.joins[joins];
}

/** Returns a sentence for a todo, with the decisions that the user can make about a child whose parent is not known. */
export function adviceForUnknownParent(address: string): string {
  return `Under \`decisions\` in tfmend.yaml, \`${address}: { action: forget, into: TYPE.NAME }\` names a block of the same module as its parent, and \`{ action: forget }\` stops managing it.`;
}

/** Whether the block has the argument, with a value other than the constant `null`. */
export function setsArgument(block: EditableBlock, name: string): boolean {
  return (block.argument(name) ?? "null") !== "null";
}
