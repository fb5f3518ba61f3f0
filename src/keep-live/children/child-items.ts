// In v4, an application's own policy (a child) is a resource. In v5, it is an item in the `policies` of the application
// (its parent). This file makes those items for `tfmend fix`, as terms, which are HCL that is about to be written.
//
// - If the child's old block can be read, the item has the user's expressions: `{ name = var.policy_name, ... }`.
// - Otherwise the item has the values of the child's state entry: `{ name = "admins", ... }`.
import { groupBy } from "../../base/group-by.js";
import { type JsonObject, objectsIn } from "../../base/json.js";
import type { NestedBlock } from "../../block-model/body.js";
import { bodyToAttributes, itemsForParent, META_ARGUMENTS, unusedNamePicker } from "../../convert/for-one-block.js";
import type { ParsedBlock } from "../../editable/edit-block.js";
import type { EditableBlock } from "../../editable/editable-block.js";
import type { EditableModule } from "../../editable/editable-module.js";
import { renderTerm } from "../../editable/render.js";
import type { Term } from "../../editable/term.js";
import type { BlockInstance } from "../../fix-inputs/block-instance.js";
import type { TargetProvider } from "../../fix-inputs/target-provider.js";
import type { Block } from "../../hcl/syntax.js";
import type { InlinedChild } from "../../playbook/inlined-children.js";
import type { Instance } from "../../state/state.js";
import type { KeepLiveContext } from "../context.js";
import { isRepeatedAlike, isUsableInModule } from "../old-configuration/previous-expression.js";
import { couldBe } from "../values/could-be.js";
import { termForLiveValue } from "../values/term-for-live-value.js";
import type { ChildList, ParentWithChildren } from "./child-list.js";

type Context = Pick<KeepLiveContext, "configuration" | "target" | "environments" | "conversions" | "findOldBlock">;

/** The items that one instance of the parent needs. */
interface InstanceList {
  readonly blockInstance: BlockInstance;
  readonly term: { readonly kind: "list"; readonly items: readonly Term[] };
}

/** Returns the list that each instance of the parent needs. */
export function listsFor(context: Context, list: ChildList, parents: readonly ParentWithChildren[]): InstanceList[] {
  const fromOldBlocks = itemsFromOldBlocks(context, list, parents);
  return parents.map(({ blockInstance, children }) => {
    const sorted = children.toSorted((a, b) => precedenceOf(a) - precedenceOf(b));
    const items = fromOldBlocks ?? sorted.flatMap((child) => itemsFromState(context, blockInstance, child));
    return { blockInstance, term: { kind: "list", items } };
  });
}

/** Returns a child's items with the values of its state entry, as HCL for the block of `parent`. */
export function itemsFromState(
  context: Pick<Context, "configuration" | "target" | "environments">,
  parent: BlockInstance,
  { items }: InlinedChild,
): Term[] {
  return items.map((item) => termForLiveValue(context, parent, item));
}

function precedenceOf({ child }: InlinedChild): number {
  return Number(child.attributes.precedence ?? 0);
}

/** Converts the children's old blocks to items. Returns undefined unless that works for every child. */
function itemsFromOldBlocks(
  context: Context,
  { block, attribute }: ChildList,
  parents: readonly ParentWithChildren[],
): Term[] | undefined {
  const { configuration, target, conversions, findOldBlock } = context;
  const parent = parents[0]?.blockInstance;
  const module = parent && configuration.moduleAt(parent.address.module);
  if (!parent?.instance || !module) return undefined;
  const oldParent = findOldBlock(parent.instance.address) ?? block;
  if (!isRepeatedAlike(oldParent.syntax, block.syntax)) return undefined;

  const childEntries = parents.flatMap(({ children }) => children.map(({ child }) => child));
  const nestedBlocks: NestedBlock[] = [];
  for (const entries of groupBy(childEntries, ({ address }) => `${address.type}.${address.name}`).values()) {
    const oldChild = oldBlockOfChildren(context, module, entries);
    if (!oldChild) return undefined;
    const items = itemsForParent(target, conversions.readOldBlock(module, oldChild), {
      block,
      old: conversions.readOldBlock(module, oldParent),
    });
    if (!items) return undefined;
    // With `keepsEmpty`, a child block that has no instances results in `[]` and not in null.
    nestedBlocks.push(...items.filter(({ name }) => name === attribute).map((item) => ({ ...item, keepsEmpty: true })));
  }

  const term = asListTerm(target, block, nestedBlocks);
  if (!term || !isUsableInModule(context, module, renderTerm(term, ""), ["each", "count"])) return undefined;
  // Any other term, such as a `for` expression, becomes one item that stands for all of its elements.
  return term.kind === "list" ? [...term.items] : [{ kind: "mixed", parts: [term], isSpread: true }];
}

/**
 * Returns the v4 block that declared these state entries. Returns undefined unless the block is in the parent's module,
 * has no other entries, and could have produced each of these.
 */
function oldBlockOfChildren(
  { configuration, environments, findOldBlock }: Context,
  module: EditableModule,
  entries: readonly [Instance, ...Instance[]],
): ParsedBlock | undefined {
  const [{ address }] = entries;
  const oldBlock = findOldBlock(address) ?? configuration.resourceAt(address);
  if (!oldBlock || configuration.moduleAt(address.module) !== module) return undefined;
  if (entries.length !== environments.stateEntriesOf(module, address).length) return undefined;
  return entries.every(({ attributes }) => couldHaveProduced(oldBlock.syntax, attributes)) ? oldBlock : undefined;
}

/** Whether no constant in an old block contradicts a state entry. A block from git's history may be an outdated one. */
function couldHaveProduced({ members, blocks }: Block, stored: JsonObject): boolean {
  const doArgumentsFit = members.every(
    ({ name = "", value }) => META_ARGUMENTS.includes(name) || couldBe(value, stored[name]),
  );
  const nestedBlocks = blocks.filter(({ type }) => type !== "dynamic" && !META_ARGUMENTS.includes(type));
  const doesBlockFit = (nested: Block): boolean =>
    objectsIn(stored[nested.type]).some((item) => couldHaveProduced(nested, item));
  return doArgumentsFit && nestedBlocks.every(doesBlockFit);
}

/**
 * Turns nested blocks into the list that the parent's schema wants. Returns undefined if they set anything that the
 * schema lacks.
 */
function asListTerm(
  target: TargetProvider,
  parent: EditableBlock,
  nestedBlocks: readonly NestedBlock[],
): Term | undefined {
  const schema = target.schemaOf(parent.label(0));
  const unsupportedPaths: string[] = [];
  const attributeContext = {
    schema,
    unusedName: unusedNamePicker(parent.text),
    reportUnsupported: (pattern: string): void => void unsupportedPaths.push(pattern),
  };
  const [listAttribute] = bodyToAttributes(nestedBlocks, { shapes: schema?.attributes, prefix: "" }, attributeContext);
  return unsupportedPaths.length === 0 ? listAttribute?.term : undefined;
}
