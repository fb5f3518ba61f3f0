import type { JsonObject } from "../base/json.js";
import { remember } from "../base/remember.js";
import type { ChildLogic, InlineLogic } from "../pack/inline-logic.js";
import type { Instance } from "../state/state.js";
import { type Playbook, removalOf, successorsOf } from "./playbook.js";

export interface Inlined {
  readonly child: Instance;
  /** Undefined where another state manages the parent. */
  readonly parent: Instance | undefined;
  readonly parentKey: string;
  readonly logic: InlineLogic;
  readonly attribute: string;
  readonly items: readonly JsonObject[];
}

/** Every instance that belongs inside another after the upgrade. */
export function findInlined(instances: readonly Instance[], playbook: Playbook): Inlined[] {
  const parentOf = parentFinder(instances, playbook);
  return instances.flatMap((child) => {
    const name = removalOf(playbook.forType(child.type), child.attributes)?.inline;
    const logic = name === undefined ? undefined : playbook.pack.logic.inline[name];
    if (!logic) return [];
    const parentKey = logic.keyOfChild(child.attributes);
    return [{ child, parent: parentOf(child, logic), parentKey, logic, ...logic.rewrite(child.attributes) }];
  });
}

/** Finds each child's parent among the instances of one state, by what both have stored. */
export function parentFinder(
  instances: readonly Instance[],
  playbook: Playbook,
): (child: Instance, logic: ChildLogic) => Instance | undefined {
  const parentsFor = remember((logic: ChildLogic) => {
    const parents = instances.filter((instance) => isParent(instance, logic, playbook));
    return new Map(parents.map((parent) => [logic.keyOfParent(parent.attributes), parent]));
  });
  return (child, logic) => parentsFor(logic).get(logic.keyOfChild(child.attributes));
}

function isParent({ type, attributes }: Instance, logic: ChildLogic, playbook: Playbook): boolean {
  return logic.parentTypes.includes(successorsOf(playbook.forType(type), attributes)[0]?.type ?? type);
}
