import { groupBy } from "../../base/group-by.js";
import { type JsonObject, objectsIn } from "../../base/json.js";
import type { NestedBlock } from "../../block-model/body.js";
import { freshNames, itemsForParent, META, shapeBody } from "../../convert/for-one-block.js";
import { EditableBlock } from "../../editable/editable-file.js";
import { render } from "../../editable/render.js";
import type { Term } from "../../editable/term.js";
import type { BlockInstance } from "../../fix-inputs/block-instance.js";
import type { Block } from "../../hcl/syntax.js";
import type { Inlined } from "../../playbook/inline.js";
import type { KeepLiveContext } from "../context.js";
import { canStandIn, repetitionOf } from "../old-configuration/previous-expression.js";
import { couldBe } from "./could-be.js";
import { nameValue } from "./name-values.js";

type Context = Pick<KeepLiveContext, "configuration" | "target" | "environments" | "conversions" | "findOldBlock">;

/** One parent object and the children that go into one of its lists. */
export interface Family {
  readonly blockInstance: BlockInstance;
  readonly children: readonly Inlined[];
}

/** The list that each parent needs, in the order of the families. */
export function itemsFor(
  context: Context,
  parent: EditableBlock,
  families: readonly Family[],
  attribute: string,
): Term[][] {
  const own = ownItems(context, parent, families, attribute);
  if (own) return families.map(() => own);
  const inOrder = ({ children }: Family): Inlined[] => children.toSorted((a, b) => rankOf(a) - rankOf(b));
  return families.map((family) => inOrder(family).flatMap((one) => storedItems(context, family.blockInstance, one)));
}

/** A child's items as its state has them. */
export function storedItems(
  context: Pick<KeepLiveContext, "configuration" | "target" | "environments">,
  blockInstance: BlockInstance,
  { items }: Inlined,
): Term[] {
  return items.map((item) => nameValue(context, blockInstance, item));
}

/** The items in the user's own expressions. Undefined unless every child's old block is at hand, and fits its state. */
function ownItems(
  context: Context,
  parent: EditableBlock,
  families: readonly Family[],
  attribute: string,
): Term[] | undefined {
  const { configuration, target, environments, conversions, findOldBlock } = context;
  const [{ blockInstance } = {}] = families;
  const module = blockInstance && configuration.moduleAt(blockInstance.address.module);
  const oldParent = blockInstance?.instance && (findOldBlock(blockInstance.instance.address) ?? parent);
  if (!module || !oldParent || repetitionOf(oldParent.syntax) !== repetitionOf(parent.syntax)) return undefined;

  const children = families.flatMap((family) => family.children.map(({ child }) => child));
  const blocks: NestedBlock[] = [];
  for (const instances of groupBy(children, ({ address }) => `${address.type}.${address.name}`).values()) {
    const [{ address }] = instances;
    const written = findOldBlock(address) ?? configuration.resourceAt(address);
    const fitsAll = written && instances.every(({ attributes }) => couldGive(written.syntax, attributes));
    const isWhole = instances.length === environments.stateEntriesOf(module, address).length;
    if (!fitsAll || !isWhole || configuration.moduleAt(address.module) !== module) return undefined;
    const items = itemsForParent(target, conversions.read(module, written), {
      block: parent,
      old: conversions.read(module, oldParent),
    });
    if (!items) return undefined;
    blocks.push(...items.filter(({ name }) => name === attribute).map((item) => ({ ...item, keepsEmpty: true })));
  }

  const schema = target.schemaOf(parent.label(0));
  const refused: string[] = [];
  const shaping = {
    schema,
    fresh: freshNames(parent.text),
    refuse: (pattern: string): void => void refused.push(pattern),
  };
  const term = shapeBody(blocks, { shapes: schema?.attributes, prefix: "" }, shaping)[0]?.term;
  if (!term || refused.length > 0 || !canStandIn(context, module, render(term, ""), ["each", "count"]))
    return undefined;
  return term.kind === "list" ? [...term.items] : [{ kind: "mixed", parts: [term], isSpread: true }];
}

/** Whether nothing that a block spells out speaks against an object of the old release. */
function couldGive({ members, blocks }: Block, stored: JsonObject): boolean {
  const fitsArguments = members.every(({ name = "", value }) => META.includes(name) || couldBe(value, stored[name]));
  const nested = blocks.filter(({ type }) => type !== "dynamic" && !META.includes(type));
  return fitsArguments && nested.every((inner) => objectsIn(stored[inner.type]).some((one) => couldGive(inner, one)));
}

function rankOf({ child }: Inlined): number {
  return Number(child.attributes.precedence ?? 0);
}
