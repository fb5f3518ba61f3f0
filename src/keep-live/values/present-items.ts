import type { Json, JsonObject } from "../../base/json.js";
import { type Expression, literalOf, memberOf } from "../../hcl/syntax.js";
import type { InlineLogic } from "../../pack/inline-logic.js";
import { couldBe, pairUp } from "./could-be.js";
import type { Family } from "./inline-items.js";

/** A family without the items that a list has already. */
export function withoutPresent(logic: InlineLogic, family: Family, list: Expression): Family {
  const present = elementsOf(logic, family, list);
  const missing = family.children.map((one) => ({ ...one, items: one.items.filter((item) => !present.has(item)) }));
  return { ...family, children: missing.filter(({ items }) => items.length > 0) };
}

/** The items that a list spells out with other content. One that it names by its ID alone has none to compare. */
export function differingItems(logic: InlineLogic, family: Family, list: Expression): JsonObject[] {
  const differs = ([item, element]: [JsonObject, Expression]): boolean => {
    const content = Object.entries(item).filter(([name]) => name !== "precedence");
    const members = content.map(([name, value]) => ({ member: memberOf(element, name), value }));
    const isSpelledOut = members[0]?.member !== undefined;
    return isSpelledOut && members.some(({ member, value }) => !member || !couldBe(member.value, value));
  };
  return logic.differs ? [...elementsOf(logic, family, list)].filter(differs).map(([item]) => item) : [];
}

function elementsOf(
  logic: InlineLogic,
  { children }: Family,
  { elements = [] }: Expression,
): Map<JsonObject, Expression> {
  const items = children.flatMap((one) => one.items.map((item) => ({ item, id: one.child.attributes.id })));
  const matches = pairUp(elements, items, (element, { item, id }) => {
    if (!element.members) return literalOf(element) === undefined;
    // What is computed is taken for the item's own value, unless it cannot be that.
    const valueOf = (name: string, value: Expression): Json =>
      literalOf(value) ?? (couldBe(value, item[name]) ? (item[name] ?? null) : null);
    const members = element.members.map(({ name = "", value }) => [name, valueOf(name, value)] as const);
    return logic.isSame(Object.fromEntries(members), item, id);
  });
  const pairs = items.map(({ item }, at) => [item, elements[matches[at] ?? -1]] as const);
  return new Map(pairs.flatMap(([item, element]) => (element ? [[item, element]] : [])));
}
