import { groupBy } from "../../base/group-by.js";
import { type JsonObject, objectsIn } from "../../base/json.js";
import type { NestedBlock } from "../../block-model/body.js";
import { META } from "../../convert/block/old-block.js";
import { shapeBody } from "../../convert/block/shape-body.js";
import { freshNames } from "../../convert/block/substitute.js";
import { itemsForParent } from "../../convert/children/adopt-children.js";
import { render } from "../../editable/render.js";
import { EditableBlock } from "../../editable/source-file.js";
import type { Term } from "../../editable/term.js";
import { Job, type Sample } from "../../fix/job.js";
import { canStandIn, repetitionOf } from "../../fix/mend/previous-expression.js";
import type { Block } from "../../hcl/syntax.js";
import type { Inlined } from "../../playbook/inline.js";
import { couldBe } from "./could-be.js";
import { nameValue } from "./name-values.js";

/** One parent object and the children that go into one of its lists. */
export interface Family {
  readonly sample: Sample;
  readonly children: readonly Inlined[];
}

/** The list that each parent needs, in the order of the families. */
export function itemsFor(job: Job, parent: EditableBlock, families: readonly Family[], attribute: string): Term[][] {
  const own = ownItems(job, parent, families, attribute);
  if (own) return families.map(() => own);
  const inOrder = ({ children }: Family): Inlined[] => children.toSorted((a, b) => rankOf(a) - rankOf(b));
  return families.map((family) => inOrder(family).flatMap((one) => storedItems(job, family.sample, one)));
}

/** A child's items as its state has them. */
export function storedItems(job: Job, sample: Sample, { items }: Inlined): Term[] {
  return items.map((item) => nameValue(job, sample, item));
}

/** The items in the user's own expressions. Undefined unless every child's old block is at hand, and fits its state. */
function ownItems(job: Job, parent: EditableBlock, families: readonly Family[], attribute: string): Term[] | undefined {
  const [{ sample } = {}] = families;
  const module = sample && job.sources.moduleAt(sample.address.module);
  const oldParent = sample?.instance && (job.previous(sample.instance.address) ?? parent);
  if (!module || !oldParent || repetitionOf(oldParent.block) !== repetitionOf(parent.block)) return undefined;

  const children = families.flatMap((family) => family.children.map(({ child }) => child));
  const blocks: NestedBlock[] = [];
  for (const instances of groupBy(children, ({ address }) => `${address.type}.${address.name}`).values()) {
    const [{ address }] = instances;
    const written = job.previous(address) ?? job.sources.resourceAt(address);
    const fitsAll = written && instances.every(({ attributes }) => couldGive(written.block, attributes));
    const isWhole = instances.length === job.storedInstancesOf(module, address).length;
    if (!fitsAll || !isWhole || job.sources.moduleAt(address.module) !== module) return undefined;
    const items = itemsForParent(job, job.conversions.read(module, written), {
      piece: parent,
      old: job.conversions.read(module, oldParent),
    });
    if (!items) return undefined;
    blocks.push(...items.filter(({ name }) => name === attribute).map((item) => ({ ...item, keepsEmpty: true })));
  }

  const schema = job.schemaOf(parent.label(0));
  const refused: string[] = [];
  const shaping = {
    schema,
    fresh: freshNames(parent.text),
    refuse: (pattern: string): void => void refused.push(pattern),
  };
  const term = shapeBody(blocks, { shapes: schema?.attributes, prefix: "" }, shaping)[0]?.term;
  if (!term || refused.length > 0 || !canStandIn(job, module, render(term, ""), ["each", "count"])) return undefined;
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
