import { type Json, leaves, valueAt } from "../../base/json.js";
import { addElement, find } from "../../editable/edit-block.js";
import type { EditableBlock } from "../../editable/editable-file.js";
import { remove, replace } from "../../editable/edits.js";
import { flat } from "../../editable/render.js";
import type { Term } from "../../editable/term.js";
import { type Expression, literalOf, squeezed } from "../../hcl/syntax.js";
import { pairElements } from "../../type-facts/pair-elements.js";
import type { KeepLiveContext } from "../context.js";
import { keepValue, leaveWish, type Wish } from "./keep-value.js";
import { markAfter, markFromState } from "./mark-from-state.js";
import { nameValue } from "./name-values.js";
import { flawIn, unify } from "./unify.js";

type Context = Pick<KeepLiveContext, "configuration" | "target" | "environments" | "findOldBlock" | "remarks">;

/**
 * Gives a list that is written out its live elements. Those that it has stay as the user wrote them. `planned` holds
 * what each element came to in the plan.
 */
export function keepList(context: Context, block: EditableBlock, wish: Wish, planned: readonly Json[]): void {
  const { path, values, content, unknown } = wish;
  const [{ value: live }] = values;
  const needs = values.map(({ blockInstance, value }) => ({
    blockInstance,
    term: nameValue(context, blockInstance, value),
  }));
  const lengths = new Set(values.map(({ value }) => (Array.isArray(value) ? value.length : -1)));
  if (!Array.isArray(live) || lengths.size > 1 || content.length > 0 || unknown.length > 0) {
    keepValue(context, block, wish);
    return;
  }
  const list = (): Expression | undefined => {
    const found = find(block, path);
    return found.kind === "set" ? found.value : undefined;
  };
  const elements = list()?.elements ?? [];
  const needsAt = (index: number): typeof needs =>
    needs.map(({ blockInstance, term }) => ({
      blockInstance,
      term: (term.kind === "list" && term.items[index]) || term,
    }));
  const termAt = (index: number): Term | undefined => (flawIn(needsAt(index)) ? undefined : unify(needsAt(index), []));
  const spells = (element: Expression, term: Term | undefined): boolean =>
    term !== undefined && squeezed(flat(term)) === squeezed(element.text);

  const paired = pairElements(live, [...planned], (from, to) => covers(planned[to], live[from]));
  const places = elements.map((element, at) => {
    const spelled = live.findIndex((_, index) => spells(element, termAt(index)));
    return spelled >= 0 ? spelled : paired[at];
  });
  const kept = elements.flatMap((element, at) => (places[at] === undefined ? [] : [{ element, place: places[at] }]));
  const sorted = kept.toSorted((a, b) => a.place - b.place);
  const missing = [...live.keys()].filter((index) => !places.includes(index));
  // Elements that say nothing of their value would be swapped back by a second run with the same plan.
  const isBlind = ({ element, place }: (typeof kept)[number]): boolean =>
    !element.members && literalOf(element) === undefined && !spells(element, termAt(place));
  const cannotSort = sorted.some((one, at) => one !== kept[at] && isBlind(one));
  if (
    cannotSort ||
    new Set(kept.map(({ place }) => place)).size < kept.length ||
    missing.some((index) => !termAt(index))
  ) {
    const isConstant = elements.every((element) => literalOf(element) !== undefined);
    if (isConstant || wish.isDecided) keepValue(context, block, wish);
    else
      leaveWish(
        context,
        block,
        path,
        needs,
        flawIn(needs) ?? "Its elements are not the same for all, or are computed.",
      );
    return;
  }

  const marks = kept.flatMap(({ element, place }) => markAfter(block, element).map((mark) => ({ mark, place })));
  const swaps = kept.map(({ element }, at) => replace(element, sorted[at]?.element.text ?? element.text));
  block.edit([...swaps, ...marks.map(({ mark }) => replace(mark, ""))]);
  for (const at of [...elements.keys()].filter((index) => places[index] === undefined).reverse()) {
    const element = list()?.elements?.[at];
    if (element) block.edit([remove(block.text, element)]);
  }
  for (const index of missing) {
    const [now, term] = [list(), termAt(index)];
    if (now && term) block.edit(addElement(block.text, now, index, term));
  }
  for (const index of [...missing, ...marks.map(({ place }) => place)]) markFromState(block, [...path, index]);
}

/** Whether a planned element has all that a live one has, as far as it is known. */
function covers(planned: Json | undefined, live: Json | undefined): boolean {
  return leaves(live).every(({ path, value }) => [value, undefined].includes(valueAt(planned, path) as typeof value));
}
