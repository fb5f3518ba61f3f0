// tfmend does not evaluate expressions. It can only rule out that an expression produced a value: `"a-${var.x}"` could
// be "a-1", and cannot be "b-1".
import { isEmpty, isObject, type Json } from "../../base/json.js";
import { type Expression, literalOf } from "../../hcl/syntax.js";
import { unquoteHcl } from "../../state/hcl-string.js";

/** Whether an expression could have produced a value. A `value` of undefined is not known, so anything could be it. */
export function couldBe(expression: Expression, value: Json | undefined): boolean {
  if (value === undefined) return true;
  const { members, elements } = expression;
  if (members)
    return isObject(value) && members.every((member) => couldBe(member.value, value[member.name ?? ""] ?? undefined));
  if (elements) return Array.isArray(value) ? matchElements(elements, value) !== undefined : elements.length === 0;

  const literal = literalOf(expression);
  if (literal === undefined) return couldTemplateBe(expression.text, value);
  if (literal === null || value === null) return literal === null || isEmpty(literal);
  // Terraform converts between "1" and 1, so the two are compared as text.
  return typeof literal !== "object" && typeof value !== "object" && String(literal) === String(value);
}

/**
 * For each value of a list, returns the index of the element that produced it. A set's values come in another order
 * than they are written: `["b", "a"]` with the values "a", "b" returns [1, 0]. Returns undefined if some value has no
 * element.
 */
export function matchElements(elements: readonly Expression[], values: readonly Json[]): number[] | undefined {
  if (elements.length !== values.length) return undefined;
  const areInOrder = elements.every((element, index) => couldBe(element, values[index] ?? undefined));
  if (areInOrder) return [...values.keys()];
  const matches = assignElements(elements, values, (element, value) => couldBe(element, value ?? undefined));
  return matches.every((index) => index >= 0) ? matches : undefined;
}

/**
 * For each value, returns the index of an element that fits it, or -1. An element such as `var.x` fits every value, so
 * the elements that fit the fewest values are assigned first.
 */
export function assignElements<Value>(
  elements: readonly Expression[],
  values: readonly Value[],
  fits: (element: Expression, value: Value) => boolean,
): number[] {
  const candidates = elements.map((element, elementIndex) => ({
    elementIndex,
    valueIndexes: values.flatMap((value, valueIndex) => (fits(element, value) ? [valueIndex] : [])),
  }));
  candidates.sort((a, b) => a.valueIndexes.length - b.valueIndexes.length);

  const matches = values.map(() => -1);
  for (const { elementIndex, valueIndexes } of candidates) {
    const unassigned = valueIndexes.find((valueIndex) => matches[valueIndex] === -1);
    if (unassigned !== undefined) matches[unassigned] = elementIndex;
  }
  return matches;
}

/** A string with interpolations must start and end as the value does. Any other expression could be anything. */
function couldTemplateBe(hcl: string, value: Json): boolean {
  const [, start, end] = /^"([^"$%]*)\$\{[^~].*[^~]\}([^"{}]*)"$/.exec(hcl) ?? [];
  if (start === undefined || typeof value !== "string") return true;
  return value.startsWith(unquoteHcl(`"${start}"`) ?? "") && value.endsWith(unquoteHcl(`"${end ?? ""}"`) ?? "");
}
