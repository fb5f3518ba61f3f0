// Finds the state entries that become items of another resource in the target provider. For example, a v4 split tunnel
// (the child) becomes the `include` list of its device profile (the parent).
import type { JsonObject } from "../base/json.js";
import { memoize } from "../base/memoize.js";
import type { ChildLogic, InlineLogic } from "../pack/inline-logic.js";
import type { Instance } from "../state/state.js";
import { type Playbook, removalOf, successorsOf } from "./playbook.js";

/** A child's state entry, with its parent and the items that it becomes there. */
export interface InlinedChild {
  readonly child: Instance;
  /** Undefined if the parent is not in this state. */
  readonly parent: Instance | undefined;
  /** Identifies the parent even if it is not in this state. Children of one parent have the same key. */
  readonly parentKey: string;
  readonly logic: InlineLogic;
  /** The parent's attribute that the items go into, such as `include`. */
  readonly attribute: string;
  readonly items: readonly JsonObject[];
}

/** Returns every instance that belongs inside another after the upgrade. */
export function findInlinedChildren(instances: readonly Instance[], playbook: Playbook): InlinedChild[] {
  const findParent = parentFinder(instances, playbook);
  const children: InlinedChild[] = [];
  for (const child of instances) {
    const logicName = removalOf(playbook.forType(child.type), child.attributes)?.inline;
    const logic = logicName === undefined ? undefined : playbook.pack.logic.inline[logicName];
    if (!logic) continue;
    const parentKey = logic.keyOfChild(child.attributes);
    children.push({
      child,
      parent: findParent(child, logic),
      parentKey,
      logic,
      ...logic.toParentItems(child.attributes),
    });
  }
  return children;
}

/** Returns a function that finds a child's parent among the instances of one state, by their stored attributes. */
export function parentFinder(
  instances: readonly Instance[],
  playbook: Playbook,
): (child: Instance, logic: ChildLogic) => Instance | undefined {
  const parentsByKey = memoize((logic: ChildLogic) => {
    const parents = instances.filter((instance) => hasParentType(instance, logic, playbook));
    return new Map(parents.map((parent) => [logic.keyOfParent(parent.attributes), parent]));
  });
  return (child, logic) => parentsByKey(logic).get(logic.keyOfChild(child.attributes));
}

function hasParentType({ type, attributes }: Instance, logic: ChildLogic, playbook: Playbook): boolean {
  const newType = successorsOf(playbook.forType(type), attributes)[0]?.type ?? type;
  return logic.parentTypes.includes(newType);
}
