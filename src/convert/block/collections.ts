// The expressions that blocks become: a `dynamic` block is a `for`, and one that is switched on and off a condition.
import { type Comments, type NestedBlock, valueIn } from "../../block-model/body.js";
import { headerOf, isLoop, mayRepeat, type Repetition, whereAny } from "../../block-model/repetition.js";
import { operand, orEmpty, type Value } from "../../block-model/value.js";
import { flat } from "../../editable/render.js";
import { isSpread, mixed, type Term, text } from "../../editable/term.js";

/** A block, and what it is each time that it stands. */
export interface Item {
  readonly block: NestedBlock;
  readonly term: Term;
  readonly notes?: Comments | undefined;
}

interface Options {
  /** Whether no blocks at all make null, as they did for the old release. */
  readonly mayBeNull: boolean;
  readonly fresh: (name: string) => string;
}

export function noted(notes: Comments | undefined, term: Term): Term {
  return notes?.above?.length || notes?.beside ? { kind: "noted", notes, term } : term;
}

export function singleOf(items: readonly Item[]): Term {
  const [only, second] = items;
  const repetitions = only?.block.repetitions ?? [];
  const list: Term = { kind: "list", items: items.map(asItem) };
  const firstOr = (otherwise: string): Term =>
    mixed({ kind: "list", items: [...items.map(asItem), spread(`[${otherwise}]`)] }, "[0]");
  if (only?.block.otherwise && whereAny(repetitions) !== undefined) return firstOr(only.block.otherwise);
  if (only?.block.isFirstTaken && (second || mayRepeat(repetitions))) return firstOr("null");
  if (!only || second || repetitions.some(isLoop)) return mixed("one(", list, ")");
  const guard = (term: Term, repetition: Repetition, depth: number): Term => {
    const condition = whereAny([repetition]) ?? "";
    return depth === repetitions.length - 1
      ? mixed(`${condition} ? `, term, " : null")
      : mixed(`${condition} ? (`, term, ") : null");
  };
  return repetitions.reduceRight(guard, only.term);
}

/** The last of some lists that stands. Where none does, it is empty. */
export function lastOf(lists: readonly Item[]): Term {
  const isCertain = lists.some(({ block }) => !block.repetitions?.length);
  const none: Term[] = isCertain ? [] : [{ kind: "list", items: [] }];
  const items = lists.map((list) => noted(list.notes, asItem(list)));
  return mixed("reverse(", { kind: "list", items: [...none, ...items] }, ")[0]");
}

/** `given` are lists that the block has besides. */
export function listOf(items: readonly Item[], given: readonly Value[], options: Options): Term {
  const own = given.flatMap((value): Term[] => {
    if (value.literal === null) return [];
    // `concat` takes no set.
    const list = value.isList ? orEmpty(value).hcl : `[for item in ${operand(orEmpty(value))} : item]`;
    return value.elements?.map(({ hcl }) => text(hcl)) ?? [spread(list)];
  });
  const [only, second] = items;
  const [repetition, inner] = only?.block.repetitions ?? [];
  if (options.mayBeNull && only && !second && repetition && !inner && !isLoop(repetition))
    return mixed(`${repetition.condition} ? `, { kind: "list", items: [only.term] }, " : null");
  const list = joined([...own, ...items.map((item) => noted(item.notes, asItem(item)))]);
  return orNull(inOrder(list, items, options), items, options);
}

/**
 * Where all that `concat` is given is a list, as the result of a condition is, it converts the elements to one type.
 * Objects with other attributes then become maps, which Terraform refuses. `flatten` converts nothing.
 */
function joined(items: readonly Term[]): Term {
  const isTuple = (item: Term): boolean => !isSpread(item) || /^(?:\[for|flatten\()/.test(flat(item));
  if (items.length < 2 || items.some(isTuple)) return { kind: "list", items };
  const asElement = (item: Term): Term =>
    item.kind === "noted" ? { ...item, term: asElement(item.term) } : mixed(item);
  return mixed("flatten(", { kind: "list", items: items.map(asElement) }, ")");
}

export function mapOf(items: readonly Item[], options: Options): Term {
  const isCertain = ({ block }: Item): boolean => !block.repetitions?.length;
  const members = items
    .filter(isCertain)
    .map(({ block, term, notes }) => [text(block.key ?? "key"), noted(notes, term)] as const);
  const looped = items.filter((item) => !isCertain(item)).map((item) => noted(item.notes, asMap(item)));
  const maps: Term[] = [...(members.length > 0 ? [{ kind: "object" as const, members, isTall: true }] : []), ...looped];
  const [only, second] = maps;
  return orNull(only && !second ? only : { kind: "call", name: "merge", arguments: maps }, items, options);
}

function asMap({ block, term }: Item): Term {
  const [key = "key", [repetition, second] = []] = [block.key, block.repetitions];
  if (repetition && !second && isLoop(repetition))
    return mixed(
      `{ ${headerOf(repetition)} : ${key.replace(/^\(([\w.-]+)\)$|^([\w-]+)$/, (_, name?: string, word?: string) => name ?? `"${word ?? ""}"`)} => `,
      term,
      " }",
    );
  return mixed("merge(", asItem({ block, term: { kind: "object", members: [[text(key), term]] } }), "...)");
}

const spread = (...parts: (string | Term)[]): Term => ({ kind: "mixed", parts, isSpread: true });

/** An item as it stands in a list, where one with rounds spreads into as many as they give. */
function asItem({ block: { repetitions = [] }, term }: Item): Term {
  if (repetitions.length === 0) return term;
  const { list, depth } = listThrough(repetitions, term);
  return depth > 1 ? spread("flatten(", list, ")") : spread(list);
}

/** The items that some rounds give, in lists that are nested `depth` deep. */
function listThrough([repetition, ...inner]: readonly Repetition[], item: Term): { list: Term; depth: number } {
  if (!repetition) return { list: mixed("[", item, "]"), depth: 1 };
  // Both results of a condition must have one type, and the items of a loop over objects need not have.
  const hasOneType = inner.every((one) => !isLoop(one) || one.isOverScalars);
  if (!isLoop(repetition) && hasOneType) {
    const { list, depth } = listThrough(inner, item);
    const result = inner[0] && !isLoop(inner[0]) ? mixed("(", list, ")") : list;
    return { list: mixed(`${repetition.condition} ? `, result, " : []"), depth };
  }
  if (isLoop(repetition) && repetition.collection.isList && inner.length === 0 && flat(item) === repetition.names)
    return { list: text(operand(repetition.collection)), depth: 1 };
  const header = isLoop(repetition) ? headerOf(repetition) : `for _ in (${repetition.condition} ? [1] : [])`;
  // A condition after a loop is that loop's filter.
  const [next] = inner;
  const [filter, rest] = next && !isLoop(next) ? [` if ${next.condition}`, inner.slice(1)] : ["", inner];
  const { list, depth } = rest.length > 0 ? listThrough(rest, item) : { list: item, depth: 0 };
  return { list: mixed(`[${header} : `, list, `${filter}]`), depth: depth + 1 };
}

/** Items whose rank is a constant are in order already. Others are sorted where the configuration is evaluated. */
function inOrder(list: Term, items: readonly Item[], { fresh }: Options): Term {
  const name = items.find(({ block }) => block.sortedBy)?.block.sortedBy;
  const loops = ({ block }: Item): boolean => mayRepeat(block.repetitions);
  const isComputed = ({ block }: Item): boolean => valueIn(block.body, name ?? "")?.literal === undefined;
  if (name === undefined || !items.some(isComputed) || (items.length === 1 && !items.some(loops))) return list;
  const item = fresh("item");
  return mixed(`values({ for ${item} in `, list, ` : format("%09d", ${item}.${name}) => ${item} })`);
}

/** The new release tells an empty collection from none, and often refuses it. */
function orNull(collection: Term, items: readonly Item[], { mayBeNull }: Options): Term {
  const conditions = items.map(({ block }) => whereAny(block.repetitions ?? []));
  if (!mayBeNull || conditions.includes(undefined)) return collection;
  const distinct = [...new Set(conditions)].map((one = "") => (one.includes("?") ? operand({ hcl: one }) : one));
  return mixed(`${distinct.join(" || ")} ? `, collection, " : null");
}
