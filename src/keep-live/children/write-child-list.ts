// Adds the missing children to a parent's list. Items that are there already stay as the user wrote them.
//
//   policies = [{ id = var.reusable_id, precedence = 2 }]
//   ->
//   policies = [{ name = "admins", precedence = 1, ... }, { id = var.reusable_id, precedence = 2 }]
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
  const found = findValue(block, [attribute]);
  const current = found.kind === "set" && found.value.text !== "null" ? found.value : undefined;
  if (current?.elements && reportDifferingItem(context, list, parents, current)) return false;

  const withMissing = current?.elements ? parents.map((parent) => withoutListedItems(logic, parent, current)) : parents;
  const incomplete = withMissing.filter(
    ({ blockInstance, children }) => children.length > 0 && !isAccepted(blockInstance, attribute),
  );
  if (incomplete.length === 0) return true;

  // An instance without children gets null, unless its items are to be added to an existing list.
  const terms = listsFor(context, list, withMissing).map(({ blockInstance, term }) => ({
    blockInstance,
    term: term.items.length > 0 || current ? term : textTerm("null"),
  }));
  const problem = whyNotWritable(terms);
  const missing = problem ? undefined : termForAll(terms, tableKeysOf(context, block, attribute));
  const addTodo = (why: string): false => {
    const harm = `\`${attribute}\` of ${block.label(0)}.${block.label(1)} must hold each ${logic.noun} below, or an apply takes it away.`;
    const hcl = missing
      ? formatHcl(`${attribute} = ${renderTerm(missing, "")}`)
      : showTerms(context.environments, attribute, terms);
    context.remarks.addTodo({ place: block, near: attribute, problem: `${harm} ${why}`, hcl });
    return false;
  };

  if (found.kind === "computed")
    return addTodo(`Put it in place of \`${found.source}\`, which tfmend does not rewrite.`);
  if (current && !current.elements) {
    if (mayBeComplete(context.remarks, list, current, incomplete, missing)) return true;
    return addTodo("The list is computed, so add them to it.");
  }
  if (!missing) return addTodo(problem ?? "No expression in the block tells its instances or environments apart.");
  if (!current?.elements?.length) {
    block.edit(setValue(block, [attribute], missing) ?? []);
    return true;
  }
  if (hasSamePrecedence(current, incomplete))
    return addTodo("The list has an item of the same `precedence`, so choose their order.");
  addItems(list, current, missing);
  return true;
}

/**
 * Whether a computed list, such as `concat(var.a, local.b)`, may have all the children, going by the plans and its
 * text.
 */
function mayBeComplete(
  remarks: Remarks,
  { block, logic, attribute }: ChildList,
  computed: Expression,
  parents: readonly ParentWithChildren[],
  missing: Term | undefined,
): boolean {
  const wasAddedByEarlierRun =
    missing !== undefined && withoutLayout(computed.text).includes(withoutLayout(renderOnOneLine(missing)));
  if (wasAddedByEarlierRun) return true;

  const unproven = parents.filter((parent) => !planListsAll(logic, attribute, parent));
  if (unproven.length === 0) return true;
  const items = unproven.flatMap(({ children }) => children).flatMap((child) => child.items);
  if (!items.every((item) => mayMention(computed, item))) return false;
  remarks.addWarning(
    `\`${attribute}\` at ${block.file.name}:${block.line} is computed, so only \`tfmend verify\` can tell whether it is complete.`,
  );
  return true;
}

function planListsAll(logic: InlineLogic, attribute: string, { blockInstance, children }: ParentWithChildren): boolean {
  const planned = blockInstance.change?.after[attribute];
  const plannedItems = Array.isArray(planned) ? planned : [];
  return children.every(({ child, items }) =>
    items.every((item) =>
      plannedItems.some((other) => logic.isSameItem(other as JsonObject, item, child.attributes.id)),
    ),
  );
}

/** An item is recognised by its first member: the expression has `name = "admins"`, or a computed `name`. */
function mayMention(expression: Expression, item: JsonObject): boolean {
  const [name, value] = Object.entries(item)[0] ?? ["", ""];
  const hasComputedMember = new RegExp(String.raw`\b${name}\s*= (?!"[^"$]*")`).test(expression.text);
  return hasComputedMember || expression.text.includes(JSON.stringify(textOf(value)));
}

/**
 * Adds a todo if the list has an item with other content than some state has for it. That happens when an earlier run
 * wrote the item from another environment's state. Returns whether it added one.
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
 * Inserts each item before the first element with a higher precedence. Items that are not a plain list go into a
 * `concat`.
 */
function addItems({ block, attribute }: ChildList, current: Expression, missing: Term): void {
  if (missing.kind !== "list" || missing.items.some(isSpread)) {
    block.edit([replaceSpan(current, `concat(${current.text}, ${renderTerm(missing, "  ")})`)]);
    return;
  }
  for (const item of missing.items) {
    const list = memberOf(block.syntax, attribute)?.value ?? current;
    const elements = list.elements ?? [];
    const next = elements.findIndex((element) => (precedenceOfElement(element) ?? 0) > precedenceOfTerm(item));
    block.edit(addElement(block.text, list, next < 0 ? elements.length : next, item));
  }
}
