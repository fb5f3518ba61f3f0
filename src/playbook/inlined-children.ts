// Finds the state entries that become items of another resource in the target provider. For example, a v4 split tunnel
// (the child) becomes the `include` list of its device profile (the parent). `fix` writes these items into the parent's
// block, and `verify` checks that the parent's Terraform plan has them all.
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
  /** The pack's functions for this kind of child, which the playbook names as in `inline: split-tunnel`. */
  readonly logic: InlineLogic;
  /** The parent's attribute that the items go into, such as `include`. */
  readonly attribute: string;
  /** The child's content in the target provider's form, such as `[{ address: "192.0.2.0/24" }]`. */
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

/**
 * Returns a function that finds a child's parent among the instances of one state. For example, an Access policy's
 * parent is the application whose `id` is the policy's `application_id`.
 */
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

/** `logic.parentTypes` has the target provider's names, so the instance's successor is compared if it has one. */
function hasParentType({ type, attributes }: Instance, logic: ChildLogic, playbook: Playbook): boolean {
  const newType = successorsOf(playbook.forType(type), attributes)[0]?.type ?? type;
  return logic.parentTypes.includes(newType);
}
