// Before `tfmend fix` adds a v4 policy (a child) to the `policies` of its application (the parent), it must know
// whether the list has that policy already. The same goes for split tunnel routes. In this file, an item is a value
// from a child's state entry, and an element is HCL in the parent's list. The provider's `logic` says whether they are
// the same:
//
//   item:     { name: "admins", decision: "allow", precedence: 1 }
//   element:  { name = "admins", decision = var.decision, precedence = 1 }
import type { Json, JsonObject } from "../../base/json.js";
import { type Expression, literalOf, type Member, memberOf } from "../../hcl/syntax.js";
import type { InlineLogic } from "../../pack/inline-logic.js";
import { assignElements, couldBe } from "../values/could-be.js";
import type { ParentWithChildren } from "./child-list.js";

/** Returns the parent with only those items of its children that the list lacks. */
export function withoutListedItems(
  logic: InlineLogic,
  parent: ParentWithChildren,
  list: Expression,
): ParentWithChildren {
  const elementByItem = findElements(logic, parent, list);
  const children = parent.children.map((child) => ({
    ...child,
    items: child.items.filter((item) => !elementByItem.has(item)),
  }));
  return { ...parent, children: children.filter(({ items }) => items.length > 0) };
}

/** Returns the items whose elements in the list have other content than the state, apart from their `precedence`. */
export function differingItems(logic: InlineLogic, parent: ParentWithChildren, list: Expression): JsonObject[] {
  // Only a kind of child that has this function is compared. The function takes values and not HCL, so it is not
  // called.
  if (!logic.hasOtherContent) return [];
  const pairs = [...findElements(logic, parent, list)];
  return pairs.filter(([item, element]) => hasOtherContent(element, item)).map(([item]) => item);
}

function hasOtherContent(element: Expression, item: JsonObject): boolean {
  const content = Object.entries(item).filter(([name]) => name !== "precedence");
  const members = content.map(([name, value]) => ({ member: memberOf(element, name), value }));
  // An element without the item's first member (`name`), such as `{ id = "..." }`, has no content to compare.
  if (members[0]?.member === undefined) return false;
  return members.some(({ member, value }) => !member || !couldBe(member.value, value));
}

/** Returns the element for each item that the list has. */
function findElements(
  logic: InlineLogic,
  { children }: ParentWithChildren,
  { elements = [] }: Expression,
): Map<JsonObject, Expression> {
  const items = children.flatMap(({ child, items: itemsOfChild }) =>
    itemsOfChild.map((item) => ({ item, childId: child.attributes.id })),
  );
  const elementIndexes = assignElements(elements, items, (element, { item, childId }) => {
    // An element such as `local.policy` could be any item.
    if (!element.members) return literalOf(element) === undefined;
    return logic.isSameItem(assumedValueOf(element.members, item), item, childId);
  });

  const elementByItem = new Map<JsonObject, Expression>();
  for (const [index, { item }] of items.entries()) {
    const element = elements[elementIndexes[index] ?? -1];
    if (element) elementByItem.set(item, element);
  }
  return elementByItem;
}

/**
 * Returns an element as a value. A member such as `name = var.name` is assumed to have the item's value, unless its
 * expression cannot produce that value.
 */
function assumedValueOf(members: readonly Member[], item: JsonObject): JsonObject {
  const valueOf = (name: string, expression: Expression): Json => {
    const assumed = couldBe(expression, item[name]) ? item[name] : null;
    return literalOf(expression) ?? assumed ?? null;
  };
  return Object.fromEntries(members.map(({ name = "", value }) => [name, valueOf(name, value)]));
}
