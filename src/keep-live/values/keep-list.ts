// If a Terraform plan would change a list that the block writes out, `tfmend fix` makes that list equal to the live
// one. It reorders, removes and inserts elements. An element that is already there keeps the user's own text. If the
// live list starts with one more pool:
//
//   default_pools = [var.east, "b"]
//   ->
//   default_pools = ["c", var.east, "b"] # From the state
//
// A term is HCL that is about to be written.
import { type Json, leafValues, type Path, valueAt } from "../../base/json.js";
import { addElement, findValue } from "../../editable/edit-block.js";
import type { EditableBlock } from "../../editable/editable-block.js";
import { removeSpan, replaceSpan } from "../../editable/edits.js";
import type { Term } from "../../editable/term.js";
import { type Expression, literalOf } from "../../hcl/syntax.js";
import { pairElements } from "../../type-facts/pair-elements.js";
import type { KeepLiveContext } from "../context.js";
import { addLiveValueTodo, keepValue } from "./keep-value.js";
import type { InstanceTerm, LiveValuesAtPath } from "./live-values.js";
import { fromStateCommentAfter, markFromState } from "./mark-from-state.js";
import { isSameHcl, termForAll, whyNotWritable } from "./term-for-all.js";
import { termsForLiveValues } from "./term-for-live-value.js";

type Context = Pick<KeepLiveContext, "configuration" | "target" | "environments" | "findOldBlock" | "remarks">;

/** An element of the block's list, with the index that its value has in the live list. */
interface MatchedElement {
  readonly element: Expression;
  readonly liveIndex: number;
}

/** Returns the HCL for the live element at an index, or undefined if no one text is right for all instances. */
type TermAt = (liveIndex: number) => Term | undefined;

/** `planned` has the value that each element of the block's list had in the plan, in the block's order. */
export function keepList(
  context: Context,
  block: EditableBlock,
  live: LiveValuesAtPath,
  planned: readonly Json[],
): void {
  const { path, values, alreadyRight, undetermined } = live;
  const [{ value: liveList }] = values;
  const lengths = new Set(values.map(({ value }) => (Array.isArray(value) ? value.length : -1)));
  // One edit of the elements serves all instances only if each needs a list of the same length. If not, `keepValue`
  // deals with the list as one value.
  if (!Array.isArray(liveList) || lengths.size > 1 || alreadyRight.length > 0 || undetermined.length > 0) {
    keepValue(context, block, live);
    return;
  }

  const terms = termsForLiveValues(context, values);
  const termAt: TermAt = (liveIndex) => sharedElement(terms, liveIndex);
  const elements = listAt(block, path)?.elements ?? [];
  const liveIndexes = findLiveIndexes(elements, planned, liveList, termAt);
  const matched = elements.flatMap((element, index) => {
    const liveIndex = liveIndexes[index];
    return liveIndex === undefined ? [] : [{ element, liveIndex }];
  });
  const missingLiveIndexes = [...liveList.keys()].filter((liveIndex) => !liveIndexes.includes(liveIndex));

  if (!canReorder(matched, termAt) || missingLiveIndexes.some((liveIndex) => !termAt(liveIndex))) {
    const isConstant = elements.every((element) => literalOf(element) !== undefined);
    const why = whyNotWritable(terms) ?? "Its elements are not the same for all, or are computed.";
    // Replacing the whole list would lose the user's expressions, so that needs a list of constants or the user's
    // choice.
    if (isConstant || live.isChosenByUser) keepValue(context, block, live);
    else addLiveValueTodo(context, block, path, terms, why);
    return;
  }

  const commentedLiveIndexes = reorder(block, matched);
  const extraIndexes = [...elements.keys()].filter((index) => liveIndexes[index] === undefined);
  removeElements(block, path, extraIndexes);
  insertElements(block, path, missingLiveIndexes, termAt);
  for (const liveIndex of [...missingLiveIndexes, ...commentedLiveIndexes]) markFromState(block, [...path, liveIndex]);
}

/** Reads the list as it is now. Every edit moves the offsets, so it must be read again after each. */
function listAt(block: EditableBlock, path: Path): Expression | undefined {
  const inBlock = findValue(block, path);
  return inBlock.kind === "set" ? inBlock.value : undefined;
}

/** Returns the HCL that is right at an index of every instance's list. No table is allowed, so it passes no keys. */
function sharedElement(lists: readonly InstanceTerm[], index: number): Term | undefined {
  const elements = lists.map(({ blockInstance, term }) => {
    const element = term.kind === "list" ? term.items[index] : undefined;
    return { blockInstance, term: element ?? term };
  });
  return whyNotWritable(elements) ? undefined : termForAll(elements, []);
}

/**
 * Returns the live index of each element of the block's list, or undefined for an element that is not live. An element
 * is matched by its text if that is what would be written, and otherwise by its planned value.
 */
function findLiveIndexes(
  elements: readonly Expression[],
  planned: readonly Json[],
  liveList: readonly Json[],
  termAt: TermAt,
): (number | undefined)[] {
  const byValue = pairElements(liveList, [...planned], (from, to) => hasAllOf(planned[to], liveList[from]));
  return elements.map((element, index) => {
    const byText = liveList.findIndex((_, liveIndex) => hasTextOf(element, termAt(liveIndex)));
    return byText >= 0 ? byText : byValue[index];
  });
}

/**
 * Whether a planned element has every value that a live one has. A value that the plan does not know counts as equal.
 */
function hasAllOf(planned: Json | undefined, live: Json | undefined): boolean {
  return leafValues(live).every(({ path, value }) => {
    const plannedValue = valueAt(planned, path);
    return plannedValue === undefined || plannedValue === value;
  });
}

function hasTextOf(element: Expression, term: Term | undefined): boolean {
  return term !== undefined && isSameHcl(term, element);
}

function inLiveOrder(matched: readonly MatchedElement[]): MatchedElement[] {
  return matched.toSorted((a, b) => a.liveIndex - b.liveIndex);
}

/**
 * Whether the elements can be put in the live order. An element such as `var.east` must not move: it does not show its
 * value, and is matched by its position in the plan. A second run with the same plan would move it back.
 */
function canReorder(matched: readonly MatchedElement[], termAt: TermAt): boolean {
  const showsItsValue = ({ element, liveIndex }: MatchedElement): boolean =>
    element.members !== undefined || literalOf(element) !== undefined || hasTextOf(element, termAt(liveIndex));
  const moved = inLiveOrder(matched).filter((match, index) => match !== matched[index]);
  const areDistinct = new Set(matched.map(({ liveIndex }) => liveIndex)).size === matched.length;
  return areDistinct && moved.every(showsItsValue);
}

/**
 * Swaps the elements into the live order. A "From the state" comment would stay behind at the old place, so it is
 * removed. Returns the live indexes of the elements that had such a comment.
 */
function reorder(block: EditableBlock, matched: readonly MatchedElement[]): number[] {
  const sorted = inLiveOrder(matched);
  const edits = matched.map(({ element }, index) => replaceSpan(element, sorted[index]?.element.text ?? element.text));
  const commentedLiveIndexes: number[] = [];
  for (const { element, liveIndex } of matched) {
    const comment = fromStateCommentAfter(block, element);
    if (!comment) continue;
    edits.push(replaceSpan(comment, ""));
    commentedLiveIndexes.push(liveIndex);
  }
  block.edit(edits);
  return commentedLiveIndexes;
}

function removeElements(block: EditableBlock, path: Path, indexes: readonly number[]): void {
  for (const index of indexes.toReversed()) {
    const element = listAt(block, path)?.elements?.[index];
    if (element) block.edit([removeSpan(block.text, element)]);
  }
}

function insertElements(block: EditableBlock, path: Path, liveIndexes: readonly number[], termAt: TermAt): void {
  for (const liveIndex of liveIndexes) {
    const list = listAt(block, path);
    const term = termAt(liveIndex);
    if (list && term) block.edit(addElement(block.text, list, liveIndex, term));
  }
}
