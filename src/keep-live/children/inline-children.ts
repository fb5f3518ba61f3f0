// Some v4 resources are items of another resource in v5. An application's own policy (the child) becomes an item in the
// `policies` of the application (the parent). The converter moves the children whose blocks show their parent. This
// pass of `tfmend fix` moves the others, whose parent only the state shows, or whose blocks another converter has
// deleted.
//
//   resource "cloudflare_zero_trust_access_application" "admin" { ... }
//   resource "cloudflare_access_policy" "admins" { application_id = var.app_id, decision = "allow", ... }
//   ->
//   resource "cloudflare_zero_trust_access_application" "admin" { ... policies = [{ decision = "allow", ... }] }
//
// An `InlinedChild` has the state entries of a child and its parent, the items that the child becomes, and the
// provider's functions for that kind of child (`logic`).
import { findDecision } from "../../analysis/find-decision.js";
import { groupBy } from "../../base/group-by.js";
import { textOf } from "../../base/json.js";
import { formatList } from "../../base/text/words.js";
import { addressOf, type BlockConversion, deleteBlock } from "../../convert/conversions.js";
import { adviceForUnknownParent, belongsInline } from "../../convert/for-one-block.js";
import type { EditableBlock } from "../../editable/editable-block.js";
import type { EditableConfiguration } from "../../editable/editable-configuration.js";
import { formatHcl } from "../../editable/layout.js";
import { Remarks } from "../../editable/remarks.js";
import { renderTerm } from "../../editable/render.js";
import { type BlockInstance, isAccepted } from "../../fix-inputs/block-instance.js";
import type { EnvironmentFacts } from "../../fix-inputs/environment-facts.js";
import { findInlinedChildren, type InlinedChild } from "../../playbook/inlined-children.js";
import type { Instance } from "../../state/state.js";
import { holdsOf } from "../../verify/holds.js";
import type { KeepLiveContext } from "../context.js";
import { blockThatSets } from "../values/keep-value.js";
import { nameInModuleOf } from "../values/name-in-module.js";
import { itemsFromState } from "./child-items.js";
import type { ChildList, ParentWithChildren } from "./child-list.js";
import { isFromCallingModule, passChildrenToModule } from "./pass-children-to-module.js";
import { writeChildList } from "./write-child-list.js";

type Context = Pick<
  KeepLiveContext,
  "configuration" | "target" | "environments" | "conversions" | "findOldBlock" | "remarks"
>;

export function inlineChildren(inputs: Omit<Context, "remarks">): {
  deletedBlocks: BlockConversion[];
  remarks: Remarks;
} {
  const context = { ...inputs, remarks: new Remarks() };
  const children = context.environments.all.flatMap((environment) => childrenToMove(context, environment));
  const childrenByParent = groupBy(children, ({ parent }) => parent);
  const childrenOf = ({ instance }: BlockInstance): InlinedChild[] =>
    (instance && childrenByParent.get(instance)) ?? [];

  // For each child whose parent has a block: whether that block lists it now.
  const isListed = new Map<InlinedChild, boolean>();
  for (const [baseBlock, blockInstances] of context.environments.instancesByBlock()) {
    for (const [attribute, [{ logic }]] of groupBy(blockInstances.flatMap(childrenOf), (child) => child.attribute)) {
      const [first] = blockInstances;
      // An override file may set the list in place of the `resource` block itself (`baseBlock`).
      const block = first ? blockThatSets(context.configuration, first, attribute, baseBlock) : baseBlock;
      const parents = blockInstances
        .filter(({ instance }) => instance)
        .map((blockInstance) => ({ blockInstance, children: childrenOf(blockInstance) }));
      const parentsWithListChildren = withChildren(parents, (child) => child.attribute === attribute);
      for (const [child, isInList] of moveIntoList(context, { block, logic, attribute }, parentsWithListChildren))
        isListed.set(child, isInList);
    }
  }
  for (const child of children.filter((other) => !isListed.has(other))) reportMissingParent(context, child);
  return { deletedBlocks: deleteChildBlocks(context, children, isListed), remarks: context.remarks };
}

/**
 * Returns the children that the repair removes from the state, and whose blocks the converter has not moved already.
 */
function childrenToMove({ configuration, target, conversions }: Context, { cases }: EnvironmentFacts): InlinedChild[] {
  const wasConverted = ({ address }: Instance): boolean => {
    const module = configuration.moduleAt(address.module);
    return module !== undefined && conversions.forOldAddress(module, `${address.type}.${address.name}`) !== undefined;
  };
  // A case is the analysis of one instance, and its `route` is the action that the repair takes.
  const forgotten = cases.filter(({ route }) => route === "forget").map(({ instance }) => instance);
  const toMove = new Set(forgotten.filter((instance) => !wasConverted(instance)));
  const instances = cases.map(({ instance }) => instance);
  return findInlinedChildren(instances, target.playbook).filter(({ child }) => toMove.has(child));
}

/** Writes the children into one list of one block. Returns for each child whether the list has it afterwards. */
function moveIntoList(
  context: Context,
  list: ChildList,
  parents: readonly ParentWithChildren[],
): Map<InlinedChild, boolean> {
  const fromSameModule = withChildren(parents, (child) => !isFromCallingModule(child));
  const areWritten = writeChildList(context, list, fromSameModule);
  const arePassed = passChildrenToModule(context, list, withChildren(parents, isFromCallingModule));
  reportLostSettings(context.remarks, list.block, parents);

  const children = parents.flatMap((parent) => parent.children);
  return new Map(children.map((child) => [child, isFromCallingModule(child) ? arePassed : areWritten]));
}

/** Returns every parent, with only those of its children that `isKept` selects. */
function withChildren(
  parents: readonly ParentWithChildren[],
  isKept: (child: InlinedChild) => boolean,
): ParentWithChildren[] {
  return parents.map(({ blockInstance, children }) => ({ blockInstance, children: children.filter(isKept) }));
}

/**
 * Adds a todo for each child that sets something which an item of the list cannot have, such as a policy's
 * `session_duration`. There is no todo if tfmend.yaml accepts the change, or has a hold for the parent.
 */
function reportLostSettings(remarks: Remarks, block: EditableBlock, parents: readonly ParentWithChildren[]): void {
  for (const { blockInstance, children } of parents) {
    for (const { child, logic, attribute } of children) {
      const lostAttributes = logic.unsupportedAttributes?.(child.attributes) ?? [];
      const isHeld = holdsOf(blockInstance.address, blockInstance.environment.answers.hold).length > 0;
      if (lostAttributes.length === 0 || isAccepted(blockInstance, attribute) || isHeld) continue;
      const problem = `${child.type}.${child.address.name} also sets ${formatList(lostAttributes)}, which the inline form has no place for. \`tfmend upgrade\` asks whether to hold \`${attribute}\`, which keeps that, or to do without.`;
      remarks.addTodo({ place: block, near: attribute, problem });
    }
  }
}

/**
 * Adds a todo with the items of a child whose parent has no block here, for example because another state manages it.
 */
function reportMissingParent(context: Context, inlined: InlinedChild): void {
  if (isInDefaultParent(context.configuration, inlined)) return;
  const { child, parent, parentKey, logic, attribute } = inlined;
  const environment = context.environments.all.find(({ cases }) => cases.some(({ instance }) => instance === child));
  // There is no todo for a child of another root module, or for one that has a decision in tfmend.yaml.
  if (!environment || environment.hasOtherRootModule || findDecision(environment.decisions, child.address)) return;

  // There is no parent's block to write the items for, so their references are those that are valid beside the child.
  const blockInstance = { environment, address: child.address, label: child.label, instance: child, change: undefined };
  const items = itemsFromState(context, blockInstance, inlined);
  const hcl = formatHcl(`${attribute} = ${renderTerm({ kind: "list", items }, "")}`);
  const destination = parent
    ? `the block that succeeds ${parent.label}, which was not found`
    : `the resource for ${parentKey}, which is not in this state`;
  context.remarks.addTodo({ place: child.label, problem: `Each ${logic.noun} below belongs in ${destination}.`, hcl });
}

/**
 * Whether an earlier run has moved a child into a parent that it declared itself. Split tunnel routes that name no
 * profile belong to the account's default profile. No state has that profile until the repair imports it.
 */
function isInDefaultParent(
  configuration: EditableConfiguration,
  { child, parent, logic, attribute }: InlinedChild,
): boolean {
  const namesNoParent = !parent && !textOf(child.attributes[logic.linkArgument]);
  if (!logic.defaultParent || !namesNoParent || configuration.resourceAt(child.address)) return false;
  const { name } = logic.defaultParent;
  const module = configuration.moduleAt(child.address.module);
  return logic.parentTypes.some((type) => module?.resource({ type, name })?.argument(attribute) !== undefined);
}

/**
 * Deletes a child's block if all of its instances are in their parents' lists, or if the user has decided to forget
 * them all. Each child block that remains gets a todo and a refusal, because the target provider does not accept it.
 */
function deleteChildBlocks(
  { configuration, target, environments, conversions, remarks }: Context,
  allChildren: readonly InlinedChild[],
  isListed: ReadonlyMap<InlinedChild, boolean>,
): BlockConversion[] {
  const childrenByBlock = groupBy(allChildren, ({ child }) => configuration.resourceAt(child.address));
  const deleted: BlockConversion[] = [];
  for (const module of configuration.modules) {
    for (const block of module.blocks("resource").filter((other) => belongsInline(target, other))) {
      const children = childrenByBlock.get(block) ?? [];
      const areAllListed = children.length > 0 && children.every((child) => isListed.get(child));
      if (areAllListed || environments.isForgottenEverywhere(block)) {
        const parents = children.flatMap(
          ({ child, parent }) => (parent && nameInModuleOf(child.address, parent.address)) ?? [],
        );
        deleted.push(deleteBlock(block, conversions.readOldBlock(module, block), [...new Set(parents)]));
        continue;
      }
      const whereItBelongs = target.playbook.forType(block.label(0)).removed?.content ?? "";
      const problem = `${whereItBelongs} Once it is there, delete this block and what refers to it. ${adviceForUnknownParent(addressOf(block))}`;
      remarks.addTodo({ place: block, problem });
      const lacksParent = children.some(({ parent }) => !parent);
      const cause = lacksParent ? "Its parent is managed elsewhere" : "tfmend could not write it there";
      remarks.addRefusal({ block, problem: `${whereItBelongs} ${cause}.` });
    }
  }
  return deleted;
}
