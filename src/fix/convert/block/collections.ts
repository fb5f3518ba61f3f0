// The expressions that blocks become: a `dynamic` block is a `for`, and one that is switched on and off a condition.
import { type Nested, type Notes, operand, orEmpty, type Round, type Value, valueIn } from "../../../playbook/body.js";
import { flat } from "../../source/render.js";
import { mixed, type Term, text } from "../../source/term.js";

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
  if (!only || second || !rounds.every((round) => "condition" in round))
    return mixed("one(", { kind: "list", items: items.map(asItem) }, ")");
  const guard = (term: Term, { condition }: { condition: string }, depth: number): Term =>
    depth === rounds.length - 1
      ? mixed(`${condition} ? `, term, " : null")
      : mixed(`${condition} ? (`, term, ") : null");
  return rounds.reduceRight(guard, only.term);
}

/** `given` are lists that the block has besides. */
export function listOf(items: readonly Item[], given: readonly Value[], options: Options): Term {
  const spread = given.flatMap((value): Term[] => {
    if (value.literal === null) return [];
    return (
      value.elements?.map(({ hcl }) => text(hcl)) ?? [{ kind: "mixed", parts: [orEmpty(value).hcl], isSpread: true }]
    );
  });
  const list: Term = { kind: "list", items: [...spread, ...items.map((item) => noted(item.notes, asItem(item)))] };
  return orNull(inOrder(list, items, options), items, options);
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
  if (round && !second && "names" in round)
    return mixed(
      `{ for ${round.names} in ${operand(round.collection)} : ${key.replace(/^\(([\w.-]+)\)$|^([\w-]+)$/, (_, name?: string, word?: string) => name ?? `"${word ?? ""}"`)} => `,
      term,
      " }",
    );
  return mixed("merge(", asItem({ block, term: { kind: "object", members: [[text(key), term]] } }), "...)");
}

/** An item as it stands in a list, where one with rounds spreads into as many as they give. */
function asItem({ block: { rounds = [] }, term }: Item): Term {
  const [only] = rounds;
  if (!only) return term;
  // Both results of a condition must have one type, which a list of mixed objects need not have.
  if (rounds.length === 1 && "condition" in only && !flat(term).includes("[{"))
    return { kind: "mixed", parts: [`${only.condition} ? [`, term, "] : []"], isSpread: true };
  const loops = asLoops(rounds);
  const nested = loops.reduceRight(
    (inner, { header, filter }) => mixed(`[for ${header} : `, inner, filter ? ` if ${filter}]` : "]"),
    term,
  );
  return { kind: "mixed", parts: loops.length > 1 ? ["flatten(", nested, ")"] : [nested], isSpread: true };
}

/** A condition after a loop is that loop's filter. Any other needs a loop of its own, so that nothing inside it is evaluated. */
function asLoops(rounds: readonly Round[]): { header: string; filter?: string }[] {
  const loops: { header: string; filter?: string }[] = [];
  for (const round of rounds) {
    const last = loops.at(-1);
    if ("names" in round) loops.push({ header: `${round.names} in ${operand(round.collection)}` });
    else if (last && last.filter === undefined) last.filter = round.condition;
    else loops.push({ header: `_ in (${round.condition} ? [1] : [])` });
  }
  return loops;
}

/** Items whose rank is a constant are in order already. Others are sorted where the configuration is evaluated. */
function inOrder(list: Term, items: readonly Item[], { fresh }: Options): Term {
  const name = items.find(({ block }) => block.sortedBy)?.block.sortedBy;
  const loops = ({ block }: Item): boolean => block.rounds?.some((round) => "names" in round) === true;
  const isComputed = ({ block }: Item): boolean => valueIn(block.body, name ?? "")?.literal === undefined;
  if (name === undefined || !items.some(isComputed) || (items.length === 1 && !items.some(loops))) return list;
  const item = fresh("item");
  return mixed(`values({ for ${item} in `, list, ` : format("%09d", ${item}.${name}) => ${item} })`);
}

/** The new release tells an empty collection from none, and often refuses it. */
function orNull(collection: Term, items: readonly Item[], { mayBeNull, fresh }: Options): Term {
  const isCertain = (round: Round): boolean => "names" in round && isNeverEmpty(round.collection);
  if (!mayBeNull || items.some(({ block }) => (block.rounds ?? []).every(isCertain))) return collection;
  const sizes = items.map(({ block: { rounds = [] } }) => {
    const [only, second] = rounds;
    return only && !second && "names" in only ? `length(${only.collection.hcl})` : undefined;
  });
  if (sizes.every((size) => size !== undefined && !size.includes("\n")))
    return mixed(`${sizes.join(" + ")} == 0 ? null : `, collection);
  const all = fresh("all");
  return mixed(`one([for ${all} in [`, collection, `] : ${all} if length(${all}) > 0])`);
}

function isNeverEmpty({ hcl, elements, members }: Value): boolean {
  return Boolean(elements?.length ?? members?.length) || /^toset\(\[\s*"/.test(hcl);
}
