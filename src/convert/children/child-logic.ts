// Some resources of the old release, such as an application's own policies, are items of their parent in the new one.
import type { EditableModule } from "../../editable/editable-configuration.js";
import type { EditableBlock } from "../../editable/editable-file.js";
import type { TargetProvider } from "../../fix-inputs/target-provider.js";
import type { ChildLogic } from "../../pack/inline-logic.js";
import type { ConvertContext } from "../context.js";
import { isSameObject } from "./identity.js";

type Context = Pick<ConvertContext, "target" | "conversions">;

/** Whether the block's content belongs inside another resource, and its entries need no decision. */
export function isInlined(target: TargetProvider, block: EditableBlock): boolean {
  const { removed } = target.playbook.forType(block.label(0));
  const link = removed?.when && block.argument(removed.when.attribute);
  return removed?.inline !== undefined && (!removed.when || (link !== undefined && link !== "null"));
}

export function childLogicOf(target: TargetProvider, block: EditableBlock): ChildLogic | undefined {
  const joins = target.playbook.forType(block.label(0)).removed?.joins !== undefined;
  return joins || isInlined(target, block) ? logicOf(target, block.label(0)) : undefined;
}

export function logicOf(target: TargetProvider, type: string): ChildLogic | undefined {
  const { playbook } = target;
  const { inline = "", joins = "" } = playbook.forType(type).removed ?? {};
  return playbook.pack.logic.inline[inline] ?? playbook.pack.logic.joins[joins];
}

/** The decisions that settle a child whose parent is not known. */
export function parentChoices(address: string): string {
  return `Under \`decisions\` in tfmend.yaml, \`${address}: { action: forget, into: TYPE.NAME }\` names a block of the same module as its parent, and \`{ action: forget }\` stops managing it.`;
}

/** Declares the object that always exists, where a module gives it children and no block. `plan` then imports it. */
export function addDefaultParents({ target, conversions }: Context, module: EditableModule): void {
  const blocks = (): EditableBlock[] =>
    module.blocks("resource").filter((one) => target.isOwnType(one.label(0)) && !one.file.isOverride);
  for (const block of blocks()) {
    const logic = childLogicOf(target, block);
    if (!logic?.defaultParent || (block.argument(logic.link) ?? "null") !== "null") continue;
    const child = conversions.read(module, block);
    const oldBlocks = blocks().map((other) => conversions.read(module, other));
    const defaults = oldBlocks.filter((other) => logic.sharedWith(other.type, other.body, child.body));
    // A block that may be for the same account must not get a twin.
    const mayHaveParent = defaults.some((other) => isSameObject(logic, child, other) !== false);
    const scope = child.metaLines(["provider", ...Object.keys(target.playbook.pack.scopes)]);
    const isRepeated = /\b(?:each|count)\./.test(scope.join());
    const { type, name, lines } = logic.defaultParent;
    if (mayHaveParent) continue;

    const repetition = isRepeated ? child.metaLines(["for_each", "count"]) : [];
    const body = [...repetition, ...scope, ...lines].map((line) => `  ${line}\n`).join("");
    const free = module.resource({ type, name }) ? `${name}_${child.name}` : name;
    module.add(`resource "${type}" "${free}" {\n${body}}`, block, "main");
    module.reindex();
  }
}
