// In v5, a policy (a child) is an item in the `policies` of its application (the parent). A child in the root module
// can belong to a parent inside a called module. Its items must reach that module call and no other, so `tfmend fix`
// gives the module a variable for them, and deletes the child's block later:
//
//   module "admin" { source = "./app" }
//   ->
//   module "admin" { source = "./app", extra_policies = [{ name = "auditors", ... }] }
//
// Inside the module, the parent's `policies` then also takes the items of `var.extra_policies`. A term is HCL that is
// about to be written.
import { groupBy } from "../../base/group-by.js";
import { argument, type NestedBlock } from "../../block-model/body.js";
import { expressionValue } from "../../block-model/value.js";
import {
  bodyToAttributes,
  declareExtraItemsVariable,
  extraItemsVariableName,
  unusedNamePicker,
} from "../../convert/for-one-block.js";
import { setValue } from "../../editable/edit-block.js";
import type { EditableBlock } from "../../editable/editable-block.js";
import type { EditableConfiguration } from "../../editable/editable-configuration.js";
import { type Term, textTerm } from "../../editable/term.js";
import type { TargetProvider } from "../../fix-inputs/target-provider.js";
import { hclString } from "../../hcl/write-hcl.js";
import type { InlinedChild } from "../../playbook/inlined-children.js";
import { formatModule } from "../../state/address.js";
import type { KeepLiveContext } from "../context.js";
import type { InstanceTerm } from "../values/live-values.js";
import { showTerms, type TableKey, tableKeysOf, termForAll, whyNotWritable } from "../values/term-for-all.js";
import { itemsFromState } from "./child-items.js";
import type { ChildList, ParentWithChildren } from "./child-list.js";

type Context = Pick<KeepLiveContext, "configuration" | "target" | "environments" | "remarks">;

/** One `module` block, with what it must pass. */
interface CallInput {
  /** Undefined if the root module has no such block. */
  readonly call: EditableBlock | undefined;
  /** The value for each instance of the call. */
  readonly terms: readonly InstanceTerm[];
  /** One value that is right for them all. Undefined if there is none. */
  readonly term: Term | undefined;
}

/** Whether a child is declared outside its parent's module, and outside the modules that this module calls. */
export function isFromCallingModule({ child, parent }: InlinedChild): boolean {
  const parentModule = parent?.address.module ?? [];
  return formatModule(child.address.module.slice(0, parentModule.length)) !== formatModule(parentModule);
}

/** Returns whether the parent has all the children afterwards. If it does not, a todo says why. */
export function passChildrenToModule(
  context: Context,
  list: ChildList,
  parents: readonly ParentWithChildren[],
): boolean {
  const { configuration, environments, remarks } = context;
  const { block, attribute } = list;
  const calls = callsThatLackChildren(configuration, attribute, parents);
  const firstParent = calls.flatMap(([, parentsOfCall]) => parentsOfCall).find(({ children }) => children.length > 0);
  const module = firstParent && configuration.moduleAt(firstParent.blockInstance.address.module);
  const child = firstParent?.children[0];
  if (!module || !child) return true;

  const parentKeyHcl = instanceKeysOf(context, block, attribute)[0]?.hcl;
  const inputs = calls.map(([call, parentsOfCall]): CallInput => {
    const terms = termsOfCall(context, parentsOfCall, parentKeyHcl !== undefined);
    // The variable is passed down one level only, so the root module itself must call the parent's module.
    const isCalledByRoot = parentsOfCall.every(({ blockInstance }) => blockInstance.address.module.length === 1);
    const isWritable = isCalledByRoot && !module.folder.isRemote && !whyNotWritable(terms);
    // The "" names no argument: the variable that will hold the table is not in the `module` block yet.
    const keys = call ? instanceKeysOf(context, call, "") : [];
    return { call, terms, term: isWritable ? termForAll(terms, keys) : undefined };
  });

  const unwritable = inputs.filter(({ term }) => !term);
  for (const { call, terms } of unwritable) {
    const problem = `Each ${child.logic.noun} below belongs to ${block.label(0)}.${block.label(1)} in this call of the module, and in no other. Give the module a variable for them, and add it to that block's \`${attribute}\`.`;
    remarks.addTodo({
      place: call ?? block,
      problem,
      hcl: showTerms(environments, extraItemsVariableName(attribute), terms),
    });
  }
  if (unwritable.length > 0) return false;

  const description = `Each ${child.logic.noun} that the caller adds to the resource named ${block.label(1)}${parentKeyHcl ? ", by the key of its instance" : ""}`;
  const variable = declareExtraItemsVariable(module, block, attribute, description);
  for (const { call, term } of inputs) {
    if (call && term) call.edit(setValue(call, [variable], term) ?? []);
  }
  addToList(
    context.target,
    block,
    child,
    parentKeyHcl ? `try(var.${variable}[${parentKeyHcl}], [])` : `var.${variable}`,
  );
  return true;
}

/**
 * Groups the parents by the root module's `module` block that they are in. It leaves out the calls without children,
 * and those that pass the variable already.
 */
function callsThatLackChildren(
  configuration: EditableConfiguration,
  attribute: string,
  parents: readonly ParentWithChildren[],
): [EditableBlock | undefined, ParentWithChildren[]][] {
  const callOf = ({ blockInstance }: ParentWithChildren): EditableBlock | undefined =>
    configuration.root.blocksWithHeader(`module.${blockInstance.address.module[0]?.name ?? ""}`)[0];
  // The variable's name has a suffix if the plain name was taken, so only its start is compared.
  const hasVariable = (call: EditableBlock | undefined): boolean =>
    call?.syntax.members.some(({ name }) => name?.startsWith(extraItemsVariableName(attribute))) === true;
  return [...groupBy(parents, callOf)].filter(
    ([call, parentsOfCall]) => !hasVariable(call) && parentsOfCall.some(({ children }) => children.length > 0),
  );
}

/** Returns `each.key` or `count.index`, if the block has one. */
function instanceKeysOf(context: Context, block: EditableBlock, attribute: string): TableKey[] {
  return tableKeysOf(context, block, attribute).filter(({ hcl }) => hcl === "each.key" || hcl === "count.index");
}

/** Returns what each instance of a call must pass: a list, or a map of lists if the parent has several instances. */
function termsOfCall(
  context: Context,
  parents: readonly ParentWithChildren[],
  hasInstanceKeys: boolean,
): InstanceTerm[] {
  const byCallInstance = groupBy(
    parents,
    ({ blockInstance }) => `${blockInstance.environment.name} ${formatModule(blockInstance.address.module)}`,
  );
  return [...byCallInstance.values()].map((parentsOfCallInstance) => {
    // The items are written in the root module, so their references must be valid there.
    const [{ blockInstance: parent }] = parentsOfCallInstance;
    const callInstance = { ...parent, address: { ...parent.address, module: [], key: parent.address.module[0]?.key } };
    const listOf = ({ children }: ParentWithChildren): Term => ({
      kind: "list",
      items: children.flatMap((child) => itemsFromState(context, callInstance, child)),
    });
    if (!hasInstanceKeys) return { blockInstance: callInstance, term: listOf(parentsOfCallInstance[0]) };

    const members = parentsOfCallInstance
      .filter(({ children }) => children.length > 0)
      .map(
        (parentWithChildren) =>
          [
            textTerm(hclString(String(parentWithChildren.blockInstance.address.key))),
            listOf(parentWithChildren),
          ] as const,
      );
    return { blockInstance: callInstance, term: { kind: "object", members } };
  });
}

/**
 * Makes the parent's list also take the items of the expression `input`, sorted by precedence if they have one. It
 * describes those items as a `dynamic` block over `input`, so that the converter's `bodyToAttributes` writes the HCL.
 */
function addToList(
  target: TargetProvider,
  parent: EditableBlock,
  { attribute, items: [item] }: InlinedChild,
  input: string,
): void {
  const unusedName = unusedNamePicker(parent.text);
  const sortedBy = item?.precedence === undefined ? undefined : "precedence";
  const repetitions = [{ names: unusedName("item"), collection: { ...expressionValue(input), isList: true } }];
  const passedItems: NestedBlock = {
    name: attribute,
    body: [],
    plainValue: expressionValue(unusedName("item")),
    repetitions,
    sortedBy,
  };

  const current = parent.argument(attribute) ?? "null";
  const mayBeNull = /\bnull$/.test(current);
  const existing =
    current === "null" ? [] : [argument(attribute, { ...expressionValue(current, mayBeNull), isList: true })];

  const schema = target.schemaOf(parent.label(0));
  const attributeContext = { schema, unusedName, reportUnsupported: (): void => undefined };
  const [listAttribute] = bodyToAttributes(
    [...existing, passedItems],
    { shapes: schema?.attributes, prefix: "" },
    attributeContext,
  );
  if (listAttribute) parent.edit(setValue(parent, [attribute], listAttribute.term) ?? []);
}
