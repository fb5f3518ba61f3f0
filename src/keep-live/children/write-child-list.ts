// In v5, a policy (a child) is an item in the `policies` of its application (the parent). This file adds the children
// that such a list lacks, so that an apply does not detach them. The list's own elements stay as the user wrote them.
//
//   policies = [{ id = var.reusable_id, precedence = 2 }]
//   ->
//   policies = [{ name = "admins", precedence = 1, ... }, { id = var.reusable_id, precedence = 2 }]
//
// A term is HCL that is about to be written, and `logic` has the provider's functions for the kind of child.
import { type JsonObject, textOf } from "../../base/json.js";
import { addElement, findValue, setValue } from "../../editable/edit-block.js";
import { replaceSpan } from "../../editable/edits.js";
import { formatHcl } from "../../editable/layout.js";
import type { Remarks } from "../../editable/remarks.js";
import { renderOnOneLine, renderTerm } from "../../editable/render.js";
import { isSpread, type Term, textTerm } from "../../editable/term.js";
import { isAccepted } from "../../fix-inputs/block-instance.js";
import { type Expression, literalOf, memberOf, withoutLayout } from "../../hcl/syntax.js";
import type { InlineLogic } from "../../pack/inline-logic.js";
import type { KeepLiveContext } from "../context.js";
import { showTerms, tableKeysOf, termForAll, whyNotWritable } from "../values/term-for-all.js";
import { listsFor } from "./child-items.js";
import type { ChildList, ParentWithChildren } from "./child-list.js";
import { differingItems, withoutListedItems } from "./listed-items.js";

type Context = Pick<
  KeepLiveContext,
  "configuration" | "target" | "environments" | "conversions" | "findOldBlock" | "remarks"
>;

/** Returns whether the list has all the children afterwards. If it does not, a todo says why. */
export function writeChildList(context: Context, list: ChildList, parents: readonly ParentWithChildren[]): boolean {
  const { block, logic, attribute } = list;
  const inBlock = findValue(block, [attribute]);
  // This is the list's present expression. It has `elements` only if it is written out in brackets.
  const current = inBlock.kind === "set" && inBlock.value.text !== "null" ? inBlock.value : undefined;
  if (current?.elements && reportDifferingItem(context, list, parents, current)) return false;

  const parentsWithMissingItems = current?.elements
    ? parents.map((parent) => withoutListedItems(logic, parent, current))
    : parents;
  const incompleteParents = parentsWithMissingItems.filter(
    ({ blockInstance, children }) => children.length > 0 && !isAccepted(blockInstance, attribute),
  );
  if (incompleteParents.length === 0) return true;

  // An instance without children gets null, unless its items are to be added to an existing list.
  const terms = listsFor(context, list, parentsWithMissingItems).map(({ blockInstance, term }) => ({
    blockInstance,
    term: term.items.length > 0 || current ? term : textTerm("null"),
  }));
  const problem = whyNotWritable(terms);
  const missingItems = problem ? undefined : termForAll(terms, tableKeysOf(context, block, attribute));
  const addTodo = (why: string): false => {
    const harm = `\`${attribute}\` of ${block.label(0)}.${block.label(1)} must hold each ${logic.noun} below, or an apply takes it away.`;
    const hcl = missingItems
      ? formatHcl(`${attribute} = ${renderTerm(missingItems, "")}`)
      : showTerms(context.environments, attribute, terms);
    context.remarks.addTodo({ place: block, near: attribute, problem: `${harm} ${why}`, hcl });
    return false;
  };

  // For a top-level name, "computed" means that the parent still has nested blocks of that name.
  if (inBlock.kind === "computed")
    return addTodo(`Put it in place of \`${inBlock.source}\`, which tfmend does not rewrite.`);
  if (current && !current.elements) {
    if (mayBeComplete(context.remarks, list, current, incompleteParents, missingItems)) return true;
    return addTodo("The list is computed, so add them to it.");
  }
  if (!missingItems) return addTodo(problem ?? "No expression in the block tells its instances or environments apart.");
  if (!current?.elements?.length) {
    block.edit(setValue(block, [attribute], missingItems) ?? []);
    return true;
  }
  if (hasSamePrecedence(current, incompleteParents))
    return addTodo("The list has an item of the same `precedence`, so choose their order.");
  addItems(list, current, missingItems);
  return true;
}

/**
 * Whether a list that an expression computes, such as `concat(var.a, local.b)`, may have all the children. It adds a
 * warning if no plan shows that, and the expression's text only suggests it.
 */
function mayBeComplete(
  remarks: Remarks,
  { block, logic, attribute }: ChildList,
  computedList: Expression,
  parents: readonly ParentWithChildren[],
  missingItems: Term | undefined,
): boolean {
  const wasAddedByEarlierRun =
    missingItems !== undefined &&
    withoutLayout(computedList.text).includes(withoutLayout(renderOnOneLine(missingItems)));
  if (wasAddedByEarlierRun) return true;

  const unprovenParents = parents.filter((parent) => !planListsAll(logic, attribute, parent));
  if (unprovenParents.length === 0) return true;
  const items = unprovenParents.flatMap(({ children }) => children).flatMap((child) => child.items);
  if (!items.every((item) => mayMention(computedList, item))) return false;
  remarks.addWarning(
    `\`${attribute}\` at ${block.file.name}:${block.line} is computed, so only \`tfmend verify\` can tell whether it is complete.`,
  );
  return true;
}

/** Whether the planned value of the parent's list has every item of its children. */
function planListsAll(logic: InlineLogic, attribute: string, { blockInstance, children }: ParentWithChildren): boolean {
  const planned = blockInstance.change?.after[attribute];
  const plannedItems = Array.isArray(planned) ? planned : [];
  return children.every(({ child, items }) =>
    items.every((item) =>
      plannedItems.some((other) => logic.isSameItem(other as JsonObject, item, child.attributes.id)),
    ),
  );
}

/**
 * Whether an expression may produce an item, going by the item's first member. For `name: "admins"`, the expression
 * must have the string "admins", or a `name` that is not a plain string.
 */
function mayMention(expression: Expression, item: JsonObject): boolean {
  const [name, value] = Object.entries(item)[0] ?? ["", ""];
  const hasComputedMember = new RegExp(String.raw`\b${name}\s*= (?!"[^"$]*")`).test(expression.text);
  return hasComputedMember || expression.text.includes(JSON.stringify(textOf(value)));
}

/**
 * Adds a todo if an element of the list has other content than its child has in some state. That happens if an earlier
 * run wrote the element from another environment's state. Returns whether it added a todo.
 */
function reportDifferingItem(
  context: Context,
  list: ChildList,
  parents: readonly ParentWithChildren[],
  current: Expression,
): boolean {
  const { block, logic, attribute } = list;
  const [differing] = parents
    .filter(({ blockInstance }) => !isAccepted(blockInstance, attribute))
    .flatMap((parent) => differingItems(logic, parent, current));
  if (!differing) return false;
  const problem = `In \`${attribute}\`, the ${logic.noun} ${logic.describe(differing)} is not as the state has it. To keep it:`;
  const hcl = showTerms(context.environments, attribute, listsFor(context, list, parents));
  context.remarks.addTodo({ place: block, near: attribute, problem, hcl });
  return true;
}

function precedenceOfElement(element: Expression): number | undefined {
  const member = memberOf(element, "precedence");
  const precedence = member && literalOf(member.value);
  return typeof precedence === "number" ? precedence : undefined;
}

/** Returns NaN if the term has no constant `precedence`. */
function precedenceOfTerm(item: Term): number {
  const member = item.kind === "object" ? item.members.find(([key]) => key.hcl === "precedence") : undefined;
  return member ? Number(renderOnOneLine(member[1])) : NaN;
}

function hasSamePrecedence(current: Expression, parents: readonly ParentWithChildren[]): boolean {
  const taken = new Set<unknown>(current.elements?.flatMap((element) => precedenceOfElement(element) ?? []));
  const items = parents.flatMap(({ children }) => children).flatMap((child) => child.items);
  return items.some((item) => taken.has(item.precedence));
}

/**
 * Inserts each item before the first element with a higher precedence. If the items are not a plain list, as with a
 * table by instance or a `for` expression, they are appended with `concat`.
 */
function addItems({ block, attribute }: ChildList, current: Expression, missingItems: Term): void {
  if (missingItems.kind !== "list" || missingItems.items.some(isSpread)) {
    block.edit([replaceSpan(current, `concat(${current.text}, ${renderTerm(missingItems, "  ")})`)]);
    return;
  }
  for (const item of missingItems.items) {
    const list = memberOf(block.syntax, attribute)?.value ?? current;
    const elements = list.elements ?? [];
    const next = elements.findIndex((element) => (precedenceOfElement(element) ?? 0) > precedenceOfTerm(item));
    block.edit(addElement(block.text, list, next < 0 ? elements.length : next, item));
  }
}
