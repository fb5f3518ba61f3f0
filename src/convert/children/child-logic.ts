// Says which blocks are children, and finds the logic for them. A child is a resource of the old provider (v4) that
// becomes an item of another resource, its parent. The logic is the set of provider-specific TypeScript functions that
// find the parent and convert the child. The type's playbook names the logic under one of two keys:
//
//   removed.inline   an application's own Access policy, or a split tunnel
//   removed.joins    a Worker's secret, whose state entry also needs a decision from the user
import type { EditableBlock } from "../../editable/editable-block.js";
import type { TargetProvider } from "../../fix-inputs/target-provider.js";
import type { ChildLogic } from "../../pack/inline-logic.js";

/**
 * Whether the block is a child whose playbook has `removed.inline`. That can depend on an argument, which
 * `removed.when` names: an Access policy is a child only if it has an `application_id`.
 */
export function belongsInline(target: TargetProvider, block: EditableBlock): boolean {
  const { removed } = target.playbook.forType(block.label(0));
  if (removed?.inline === undefined) return false;
  return !removed.when || setsArgument(block, removed.when.attribute);
}

/** Returns the logic for a block that is a child, and undefined for any other block. */
export function childLogicOf(target: TargetProvider, block: EditableBlock): ChildLogic | undefined {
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
