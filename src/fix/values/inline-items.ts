import { groupBy } from "../../base/group-by.js";
import type { Inlined } from "../../playbook/inline.js";
import { formatModule } from "../../state/address.js";
import type { Instance } from "../../state/state.js";
import type { Piece } from "../files/source-file.js";
import { type Block, memberOf } from "../hcl/syntax.js";
import type { Term } from "../hcl/term.js";
import type { Job, Sample } from "../job.js";
import { canStandIn, repetitionOf } from "../previous/previous-expression.js";
import { asCollection, previousItems } from "../previous/previous-items.js";
import { nameValue } from "./name-values.js";

/** One parent object and the children that go into one of its lists. */
export interface Family {
  readonly sample: Sample;
  readonly children: readonly Inlined[];
}

/** What one old `resource` block adds to the parents, in the user's own expressions. */
interface Template {
  readonly terms: readonly Term[];
  /** It goes round all of its instances, and so holds for a parent that has none of them too. */
  readonly isLoop: boolean;
  readonly rank: number;
}

/** The list that each parent needs, in the order of the families. */
export function itemsFor(job: Job, parent: Piece, families: readonly Family[]): Term[][] {
  const members = families.flatMap(({ sample, children }) => children.map((one) => ({ sample, one })));
  const byBlock = groupBy(members, ({ one }) => blockKey(one));
  const templates = new Map([...byBlock].map(([key, group]) => [key, templateFor(job, parent, group, families)]));
  const loops = [...templates.values()].filter((template) => template?.isLoop === true);

  return families.map(({ sample, children }) => {
    const singles = children
      .filter((one) => !templates.get(blockKey(one))?.isLoop)
      .map((one) => ({
        terms: templates.get(blockKey(one))?.terms ?? storedItems(job, sample, one),
        rank: rankOf(one),
      }));
    const all = [...singles, ...loops.filter((loop) => loop !== undefined)];
    return all.sort((a, b) => a.rank - b.rank).flatMap(({ terms }) => terms);
  });
}

/** A child's items as its state has them. */
export function storedItems(job: Job, sample: Sample, { items }: Inlined): Term[] {
  return items.map((item) => nameValue(job, sample, item));
}

/** A child's old block: its own where the converter left that, or else the one from before the conversion. */
function oldBlock(job: Job, { address }: Instance): Block | undefined {
  return job.sources.resourceAt(address)?.block ?? job.previous(address);
}

function templateFor(
  job: Job,
  parent: Piece,
  members: readonly [{ sample: Sample; one: Inlined }, ...{ sample: Sample; one: Inlined }[]],
  families: readonly Family[],
): Template | undefined {
  const [{ one: first }, ...others] = members;
  const block = oldBlock(job, first.child);
  const module = job.sources.moduleAt(first.child.address.module);
  const isBeside = members.every(
    ({ sample, one }) => formatModule(sample.address.module) === formatModule(one.child.address.module),
  );
  if (!block || !module || !isBeside) return undefined;
  const children = [first, ...others.map(({ one }) => one)] as const;
  const rank = Math.min(...children.map(rankOf));

  const repetition = repetitionOf(block);
  const hasParentsKeys = members.every(({ sample, one }) => sample.address.key === one.child.address.key);
  if (repetition === "" || (repetition === repetitionOf(parent.block) && hasParentsKeys)) {
    const terms = previousItems(job, module, block, children, {});
    return terms && { terms, isLoop: false, rank };
  }

  // Only where a parent takes every instance of the block, in the order of their keys, is the block a loop.
  const [forEach, count] = [memberOf(block, "for_each")?.value.text, memberOf(block, "count")?.value.text];
  const link = block.members.filter(({ name }) => name?.endsWith("_id") === true).map(({ value }) => value.text);
  const takesAll = repetitionOf(parent.block) === "" && !/\b(?:each|count)\./.test(link.join());
  if (!takesAll || !families.every((family) => keepsOrder(family, blockKey(first)))) return undefined;
  if (!canStandIn(job, module, forEach ?? count ?? "", [])) return undefined;
  const header = forEach === undefined ? `index in range(${count ?? ""})` : `key, value in ${asCollection(forEach)}`;
  const names = { "each.key": "key", "each.value": "value", "count.index": "index" };
  const terms = previousItems(job, module, block, children, names);
  if (!terms || terms.some(({ kind }) => kind === "loop")) return undefined;
  return { terms: terms.map((item) => ({ kind: "loop", header, item })), isLoop: true, rank };
}

/** Whether the instances of one block follow each other, and their keys are in the order of their ranks. */
function keepsOrder({ children }: Family, key: string): boolean {
  const ranked = children.toSorted((a, b) => rankOf(a) - rankOf(b));
  const own = children.filter((one) => blockKey(one) === key);
  const start = ranked.findIndex((one) => blockKey(one) === key);
  return own.every((one, at) => ranked[start + at] === one);
}

/** A child in another module than its parent's has no block that could stand in there. */
function blockKey({ child: { address }, parent }: Inlined): string {
  const isBeside = formatModule(address.module) === formatModule(parent?.address.module ?? []);
  return `${isBeside ? "" : "elsewhere "}${address.type}.${address.name}`;
}

function rankOf({ child }: Inlined): number {
  return Number(child.attributes.precedence ?? 0);
}
