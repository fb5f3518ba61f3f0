// The target provider (v5) has attributes in place of nested blocks. This file builds the object, list or map that the
// nested blocks of one name become. A `dynamic` block becomes a `for` expression, or a conditional if its `for_each`
// only switches the block on and off, as `var.on ? [1] : []` does.
//
//   dynamic "origins" {
//     for_each = var.origins
//     content { name = origins.value }
//   }
//   ->
//   origins = [for origins in var.origins : { name = origins }]
//
// The loops and conditions around a block are its repetitions, and an ordinary block has none. Each builder returns a
// term, which is HCL that has not been laid out in lines yet. `mixedTerm` joins pieces of text and other terms.
// In the examples below, A and B are the objects that single blocks become.
import { type Comments, type NestedBlock, valueIn } from "../../block-model/body.js";
import { atLeastOnceCondition, forClauseOf, isLoop, mayRepeat, type Repetition } from "../../block-model/repetition.js";
import { type ArgumentValue, asOperand, emptyIfNull, hclWithoutCast } from "../../block-model/value.js";
import { renderOnOneLine } from "../../editable/render.js";
import { isSpread, mixedTerm, type Term, textTerm } from "../../editable/term.js";
import { hclKey } from "../../hcl/write-hcl.js";

/** A nested block, with the term that each occurrence of it becomes. */
export interface BlockItem {
  readonly block: NestedBlock;
  readonly term: Term;
  readonly comments?: Comments | undefined;
}

export interface CollectionOptions {
  /** If true and no block is present, the attribute is null and not `[]` or `{}`, since no blocks meant "not set". */
  readonly isNullWhenEmpty: boolean;
  /** Returns a name for a loop variable that hides no other name in the block. */
  readonly unusedName: (name: string) => string;
}

/** Whether a block appears exactly once for every input, because no loop or condition applies to it. */
export function isAlwaysPresent(block: NestedBlock): boolean {
  return !block.repetitions?.length;
}

/** Attaches comments to a term, if there are any. */
export function withComments(comments: Comments | undefined, term: Term): Term {
  return comments?.above?.length || comments?.beside ? { kind: "noted", comments, term } : term;
}

/** Writes a value as the key of an object: `WNAM` for `"WNAM"`, and `(var.region)` for `var.region`. */
export function toObjectKey(key: ArgumentValue): string {
  if (typeof key.literal === "string") return hclKey(key.literal);
  const hcl = hclWithoutCast(key);
  const isStringTemplate = hcl.startsWith('"') && asOperand({ hcl }) === hcl;
  return isStringTemplate ? hcl : `(${hcl})`;
}

/**
 * Builds an attribute that takes one object.
 *
 *   an ordinary block                        ->   A
 *   a block that is switched on and off      ->   var.on ? A : null
 *   a loop                                   ->   one([for item in var.items : A])
 *   a loop, if v4 sent only the first block  ->   concat([for item in var.items : A], [null])[0]
 */
export function toSingleObject(items: readonly BlockItem[]): Term {
  const [first, second] = items;
  const repetitions = first?.block.repetitions ?? [];
  const elements = items.map(toListElement);
  const firstElementOr = (fallback: string): Term =>
    mixedTerm(listLiteral([...elements, spread(`[${fallback}]`)]), "[0]");

  const mayBeAbsent = (): boolean => atLeastOnceCondition(repetitions) !== undefined;
  // `fallbackHcl` is the object that the old provider sent if the block was absent. It takes the place of null.
  if (first?.block.fallbackHcl && mayBeAbsent()) return firstElementOr(first.block.fallbackHcl);
  if (first?.block.isFirstTaken && (second || mayRepeat(repetitions))) return firstElementOr("null");
  if (!first || second || repetitions.some(isLoop)) return mixedTerm("one(", listLiteral(elements), ")");
  return nullUnlessAll(repetitions, first.term);
}

/** Nests one conditional for each condition: `var.a ? (var.b ? A : null) : null`. */
function nullUnlessAll([outermost, ...inner]: readonly Repetition[], term: Term): Term {
  if (!outermost) return term;
  const condition = atLeastOnceCondition([outermost]) ?? "";
  if (inner.length === 0) return mixedTerm(`${condition} ? `, term, " : null");
  return mixedTerm(`${condition} ? (`, nullUnlessAll(inner, term), ") : null");
}

/**
 * Builds the attribute for blocks that each become a whole list, and of which the old provider sent only the last, as
 * with an Access policy's `include` blocks. If no block is present, the result is an empty list.
 *
 *   reverse(concat([[]], var.on ? [[A, B]] : []))[0]
 */
export function lastPresentList(lists: readonly BlockItem[]): Term {
  const elements = lists.map(toCommentedElement);
  const needsFallback = !lists.some(({ block }) => isAlwaysPresent(block));
  return mixedTerm("reverse(", listLiteral(needsFallback ? [listLiteral([]), ...elements] : elements), ")[0]");
}

/**
 * Builds an attribute that takes a list. `listArguments` are the values of old arguments that go into the same
 * attribute. Their elements come before those of the blocks.
 *
 *   two ordinary blocks        ->   [A, B]
 *   a block and a loop         ->   concat([A], [for item in var.items : B])
 *   a block that is switched   ->   var.on ? [A] : null
 */
export function toList(
  items: readonly BlockItem[],
  listArguments: readonly ArgumentValue[],
  options: CollectionOptions,
): Term {
  const argumentElements = listArguments.flatMap(elementsOfArgument);
  const [first, second] = items;
  if (options.isNullWhenEmpty && first && !second) {
    const [repetition, inner] = first.block.repetitions ?? [];
    if (repetition && !inner && !isLoop(repetition))
      return mixedTerm(`${repetition.condition} ? `, listLiteral([first.term]), " : null");
  }
  const list = joinElements([...argumentElements, ...items.map(toCommentedElement)]);
  return nullIfNoBlocks(sortInHcl(list, items, options), items, options);
}

/** Returns the elements that an argument adds to a list: one for each that is written out, or else one spread list. */
function elementsOfArgument(value: ArgumentValue): Term[] {
  if (value.literal === null) return [];
  // `concat` does not take a set, so a `for` makes a list of anything that is not known to be one.
  const asList = value.isList ? emptyIfNull(value).hcl : `[for item in ${asOperand(emptyIfNull(value))} : item]`;
  return value.elements?.map(({ hcl }) => textTerm(hcl)) ?? [spread(asList)];
}

/**
 * Joins elements and spread lists (see `spread`), normally with `concat`. But if every argument of `concat` is a list
 * and none is a tuple, `concat` converts all elements to one type. Objects with different attributes then become maps,
 * which Terraform refuses. The result of a conditional is such a list, so conditionals are joined with `flatten`, which
 * converts nothing:
 *
 *   flatten([var.a ? [A] : [], var.b ? [B] : []])
 */
function joinElements(elements: readonly Term[]): Term {
  const isTuple = (element: Term): boolean =>
    !isSpread(element) || /^(?:\[for|flatten\()/.test(renderOnOneLine(element));
  if (elements.length < 2 || elements.some(isTuple)) return listLiteral(elements);
  // Wrapping a term in another removes its spread mark. A "noted" term has comments, which must stay on the outside.
  const withoutSpread = (element: Term): Term =>
    element.kind === "noted" ? { ...element, term: withoutSpread(element.term) } : mixedTerm(element);
  return mixedTerm("flatten(", listLiteral(elements.map(withoutSpread)), ")");
}

/**
 * Builds an attribute that takes a map.
 *
 *   an ordinary block    ->   { WNAM = A }
 *   a block and a loop   ->   merge({ WNAM = A }, { for item in var.items : item.region => B })
 */
export function toMap(items: readonly BlockItem[], options: CollectionOptions): Term {
  // A block without a key gets the placeholder `key`. The caller has reported such a block as unsupported.
  const members = items
    .filter(({ block }) => isAlwaysPresent(block))
    .map(({ block, term, comments }) => [textTerm(block.key ?? "key"), withComments(comments, term)] as const);
  const maps: Term[] = members.length > 0 ? [{ kind: "object", members, isMultiLine: true }] : [];
  for (const item of items)
    if (!isAlwaysPresent(item.block)) maps.push(withComments(item.comments, dynamicBlockToMap(item)));

  const [first, second] = maps;
  const map: Term = first && !second ? first : { kind: "call", name: "merge", arguments: maps };
  return nullIfNoBlocks(map, items, options);
}

/** A block with one loop becomes `{ for ... : KEY => A }`. Any other becomes a list of maps in `merge(LIST...)`. */
function dynamicBlockToMap({ block, term }: BlockItem): Term {
  const key = block.key ?? "key";
  const [repetition, inner] = block.repetitions ?? [];
  if (repetition && !inner && isLoop(repetition))
    return mixedTerm(`{ ${forClauseOf(repetition)} : ${keyAsExpression(key)} => `, term, " }");
  const mapWithOneKey: Term = { kind: "object", members: [[textTerm(key), term]] };
  return mixedTerm("merge(", toListElement({ block, term: mapWithOneKey }), "...)");
}

/**
 * The key in a `for` is an ordinary expression, so `(item.name)` needs no parentheses there, and `WNAM` needs quotes.
 */
function keyAsExpression(objectKey: string): string {
  if (/^\([\w.-]+\)$/.test(objectKey)) return objectKey.slice(1, -1);
  return /^[\w-]+$/.test(objectKey) ? `"${objectKey}"` : objectKey;
}

function listLiteral(elements: readonly Term[]): Term {
  return { kind: "list", items: elements };
}

/** Marks a list whose elements belong in the list around it. That outer list is then written with `concat`. */
function spread(...parts: (string | Term)[]): Term {
  return { kind: "mixed", parts, isSpread: true };
}

function toCommentedElement(item: BlockItem): Term {
  return withComments(item.comments, toListElement(item));
}

/** An ordinary block is one element of a list. A block with repetitions is a spread list of all its occurrences. */
function toListElement({ block: { repetitions = [] }, term }: BlockItem): Term {
  if (repetitions.length === 0) return term;
  const { list, depth } = listOfOccurrences(repetitions, term);
  return depth > 1 ? spread("flatten(", list, ")") : spread(list);
}

/**
 * Returns a list with `element` once for each time that the repetitions produce it. `depth` is the number of lists that
 * are nested in each other, so a result with a depth above 1 needs `flatten`.
 *
 *   a condition                ->   var.on ? [A] : []
 *   a loop, then a condition   ->   [for item in var.items : A if item.on]
 *   a condition, then a loop   ->   [for _ in (var.on ? [1] : []) : [for item in var.items : A]]
 */
function listOfOccurrences(repetitions: readonly Repetition[], element: Term): { list: Term; depth: number } {
  const [outermost, ...inner] = repetitions;
  if (!outermost) return { list: mixedTerm("[", element, "]"), depth: 1 };
  const [next] = inner;
  const nextCondition = next && !isLoop(next) ? next.condition : undefined;

  // Both results of a conditional must have one type, and the elements from a loop over objects can differ in type. If
  // there is such a loop inside the condition, the condition is written as `for _ in (...)` further down.
  const haveOneType = inner.every((repetition) => !isLoop(repetition) || repetition.isOverScalars);
  if (!isLoop(outermost) && haveOneType) {
    const { list, depth } = listOfOccurrences(inner, element);
    const whenTrue = nextCondition === undefined ? list : mixedTerm("(", list, ")");
    return { list: mixedTerm(`${outermost.condition} ? `, whenTrue, " : []"), depth };
  }
  // `[for item in var.items : item]` is just `var.items`.
  if (
    isLoop(outermost) &&
    outermost.collection.isList &&
    inner.length === 0 &&
    renderOnOneLine(element) === outermost.names
  )
    return { list: textTerm(asOperand(outermost.collection)), depth: 1 };

  const forClause = isLoop(outermost) ? forClauseOf(outermost) : `for _ in (${outermost.condition} ? [1] : [])`;
  const ifClause = nextCondition === undefined ? "" : ` if ${nextCondition}`;
  const remaining = nextCondition === undefined ? inner : inner.slice(1);
  const { list, depth } = remaining.length > 0 ? listOfOccurrences(remaining, element) : { list: element, depth: 0 };
  return { list: mixedTerm(`[${forClause} : `, list, `${ifClause}]`), depth: depth + 1 };
}

/**
 * Makes Terraform sort a list by each block's rank, which is the argument that `sortedBy` names, such as `precedence`.
 * This is needed only if a rank is computed, because the caller has sorted the blocks with constant ranks. `values`
 * returns a map's values in the order of their keys, and the leading zeros make the keys sort like numbers:
 *
 *   values({ for item in LIST : format("%09d", item.precedence) => item })
 */
function sortInHcl(list: Term, items: readonly BlockItem[], { unusedName }: CollectionOptions): Term {
  const rankArgument = items.find(({ block }) => block.sortedBy)?.block.sortedBy;
  if (rankArgument === undefined) return list;
  const isAnyRankComputed = items.some(({ block }) => valueIn(block.body, rankArgument)?.literal === undefined);
  if (!isAnyRankComputed) return list;
  const mayHaveSeveral = items.length > 1 || items.some(({ block }) => mayRepeat(block.repetitions));
  if (!mayHaveSeveral) return list;

  const item = unusedName("item");
  return mixedTerm(`values({ for ${item} in `, list, ` : format("%09d", ${item}.${rankArgument}) => ${item} })`);
}

/**
 * Makes the attribute null if no block is present, because the target provider treats an empty collection differently
 * from null, and often refuses an empty collection.
 *
 *   length(var.items) > 0 ? [for item in var.items : A] : null
 */
function nullIfNoBlocks(collection: Term, items: readonly BlockItem[], { isNullWhenEmpty }: CollectionOptions): Term {
  const conditions = items.map(({ block }) => atLeastOnceCondition(block.repetitions ?? []));
  // A block without a condition is always present.
  const isNeverEmpty = conditions.includes(undefined);
  if (!isNullWhenEmpty || isNeverEmpty) return collection;
  // A condition that is itself a conditional needs parentheses.
  const bracketed = [...new Set(conditions)].map((hcl = "") => (hcl.includes("?") ? asOperand({ hcl }) : hcl));
  return mixedTerm(`${bracketed.join(" || ")} ? `, collection, " : null");
}
