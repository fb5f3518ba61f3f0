import type { JsonObject } from "../base/json.js";
import type { Instance } from "../state/state.js";
import type { InlineLogic } from "./inline-logic.js";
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
  const parents = new Map<InlineLogic, Map<string, Instance>>();
  const parentsFor = (logic: InlineLogic): Map<string, Instance> => {
    const found =
      parents.get(logic) ??
      new Map(
        instances
          .filter((instance) => isParent(instance, logic, playbook))
          .map((parent) => [logic.keyOfParent(parent.attributes), parent]),
      );
    parents.set(logic, found);
    return found;
  };
  return instances.flatMap((child) => {
    const name = removalOf(playbook.entry(child.type), child.attributes)?.inline;
    const logic = name === undefined ? undefined : playbook.pack.logic.inline[name];
    if (!logic) return [];
    const parentKey = logic.keyOfChild(child.attributes);
    return [{ child, parent: parentsFor(logic).get(parentKey), parentKey, logic, ...logic.rewrite(child.attributes) }];
  });
}

function isParent({ type, attributes }: Instance, logic: InlineLogic, playbook: Playbook): boolean {
  return logic.parentTypes.includes(successorsOf(playbook.entry(type), attributes)[0]?.type ?? type);
}
