// The expressions that blocks become: a `dynamic` block is a `for`, and one that is switched on and off a condition.
import { type Nested, type Notes, valueIn } from "../../../playbook/body.js";
import { headerOf, isLoop, mayRepeat, type Round, whereAny } from "../../../playbook/rounds.js";
import { operand, orEmpty, type Value } from "../../../playbook/value.js";
import { flat } from "../../source/render.js";
import { isSpread, mixed, type Term, text } from "../../source/term.js";

/** A block, and what it is each time that it stands. */
export interface Item {
  readonly block: Nested;
  readonly term: Term;
  readonly notes?: Notes | undefined;
}

interface Options {
  /** Whether no blocks at all make null, as they did for the old release. */
  readonly mayBeNull: boolean;
  readonly fresh: (name: string) => string;
}

export function noted(notes: Notes | undefined, term: Term): Term {
  return notes?.above?.length || notes?.beside ? { kind: "noted", notes, term } : term;
}

export function singleOf(items: readonly Item[]): Term {
  const [only, second] = items;
  const rounds = only?.block.rounds ?? [];
  const list: Term = { kind: "list", items: items.map(asItem) };
  const firstOr = (otherwise: string): Term =>
    mixed({ kind: "list", items: [...items.map(asItem), spread(`[${otherwise}]`)] }, "[0]");
  if (only?.block.otherwise && whereAny(rounds) !== undefined) return firstOr(only.block.otherwise);
  if (only?.block.isFirstTaken && (second || mayRepeat(rounds))) return firstOr("null");
  if (!only || second || rounds.some(isLoop)) return mixed("one(", list, ")");
  const guard = (term: Term, round: Round, depth: number): Term => {
    const condition = whereAny([round]) ?? "";
    return depth === rounds.length - 1
      ? mixed(`${condition} ? `, term, " : null")
      : mixed(`${condition} ? (`, term, ") : null");
  };
  return rounds.reduceRight(guard, only.term);
}

/** The last of some lists that stands. Where none does, it is empty. */
export function lastOf(lists: readonly Item[]): Term {
  const isCertain = lists.some(({ block }) => !block.rounds?.length);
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
  const [round, inner] = only?.block.rounds ?? [];
  if (options.mayBeNull && only && !second && round && !inner && !isLoop(round))
    return mixed(`${round.condition} ? `, { kind: "list", items: [only.term] }, " : null");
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
  const isCertain = ({ block }: Item): boolean => !block.rounds?.length;
  const members = items
    .filter(isCertain)
    .map(({ block, term, notes }) => [text(block.key ?? "key"), noted(notes, term)] as const);
  const looped = items.filter((item) => !isCertain(item)).map((item) => noted(item.notes, asMap(item)));
  const maps: Term[] = [...(members.length > 0 ? [{ kind: "object" as const, members, isTall: true }] : []), ...looped];
  const [only, second] = maps;
  return orNull(only && !second ? only : { kind: "call", name: "merge", arguments: maps }, items, options);
}

function asMap({ block, term }: Item): Term {
  const [key = "key", [round, second] = []] = [block.key, block.rounds];
  if (round && !second && isLoop(round))
    return mixed(
      `{ ${headerOf(round)} : ${key.replace(/^\(([\w.-]+)\)$|^([\w-]+)$/, (_, name?: string, word?: string) => name ?? `"${word ?? ""}"`)} => `,
      term,
      " }",
    );
  return mixed("merge(", asItem({ block, term: { kind: "object", members: [[text(key), term]] } }), "...)");
}

const spread = (...parts: (string | Term)[]): Term => ({ kind: "mixed", parts, isSpread: true });

/** An item as it stands in a list, where one with rounds spreads into as many as they give. */
function asItem({ block: { rounds = [] }, term }: Item): Term {
  if (rounds.length === 0) return term;
  const { list, depth } = listThrough(rounds, term);
  return depth > 1 ? spread("flatten(", list, ")") : spread(list);
}

/** The items that some rounds give, in lists that are nested `depth` deep. */
function listThrough([round, ...inner]: readonly Round[], item: Term): { list: Term; depth: number } {
  if (!round) return { list: mixed("[", item, "]"), depth: 1 };
  // Both results of a condition must have one type, and the items of a loop over objects need not have.
  const hasOneType = inner.every((one) => !isLoop(one) || one.isOverScalars);
  if (!isLoop(round) && hasOneType) {
    const { list, depth } = listThrough(inner, item);
    const result = inner[0] && !isLoop(inner[0]) ? mixed("(", list, ")") : list;
    return { list: mixed(`${round.condition} ? `, result, " : []"), depth };
  }
  if (isLoop(round) && round.collection.isList && inner.length === 0 && flat(item) === round.names)
    return { list: text(operand(round.collection)), depth: 1 };
  const header = isLoop(round) ? headerOf(round) : `for _ in (${round.condition} ? [1] : [])`;
  // A condition after a loop is that loop's filter.
  const [next] = inner;
  const [filter, rest] = next && !isLoop(next) ? [` if ${next.condition}`, inner.slice(1)] : ["", inner];
  const { list, depth } = rest.length > 0 ? listThrough(rest, item) : { list: item, depth: 0 };
  return { list: mixed(`[${header} : `, list, `${filter}]`), depth: depth + 1 };
}

/** Items whose rank is a constant are in order already. Others are sorted where the configuration is evaluated. */
function inOrder(list: Term, items: readonly Item[], { fresh }: Options): Term {
  const name = items.find(({ block }) => block.sortedBy)?.block.sortedBy;
  const loops = ({ block }: Item): boolean => mayRepeat(block.rounds);
  const isComputed = ({ block }: Item): boolean => valueIn(block.body, name ?? "")?.literal === undefined;
  if (name === undefined || !items.some(isComputed) || (items.length === 1 && !items.some(loops))) return list;
  const item = fresh("item");
  return mixed(`values({ for ${item} in `, list, ` : format("%09d", ${item}.${name}) => ${item} })`);
}

/** The new release tells an empty collection from none, and often refuses it. */
function orNull(collection: Term, items: readonly Item[], { mayBeNull }: Options): Term {
  const conditions = items.map(({ block }) => whereAny(block.rounds ?? []));
  if (!mayBeNull || conditions.includes(undefined)) return collection;
  const distinct = [...new Set(conditions)].map((one = "") => (one.includes("?") ? operand({ hcl: one }) : one));
  return mixed(`${distinct.join(" || ")} ? `, collection, " : null");
}
