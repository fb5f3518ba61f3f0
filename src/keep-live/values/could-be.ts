// `tfmend fix` must often decide whether an expression in a block belongs to a value in a state or a plan. It does not
// evaluate expressions, so it can only rule a value out: `"a-${var.x}"` could be "a-1", and cannot be "b-1".
import { isEmpty, isObject, type Json } from "../../base/json.js";
import { type Expression, literalOf } from "../../hcl/syntax.js";
import { unquoteHcl } from "../../state/hcl-string.js";

/**
 * Whether an expression could have produced a value. Undefined stands for a value that is not known, which any
 * expression could produce. A null inside an object or a list also counts as not known.
 */
export function couldBe(expression: Expression, value: Json | undefined): boolean {
  if (value === undefined) return true;
  const { members, elements } = expression;
  if (members)
    return isObject(value) && members.every((member) => couldBe(member.value, value[member.name ?? ""] ?? undefined));
  if (elements) return Array.isArray(value) ? matchElements(elements, value) !== undefined : elements.length === 0;

  const literal = literalOf(expression);
  if (literal === undefined) return couldTemplateBe(expression.text, value);
  // A literal null fits any value, because the provider may fill one in. A null value fits an empty literal such as "".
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
  // This takes the text before the first `${` and after the last `}`. `${~` and `~}` do not match, because they strip
  // white space from that text.
  const [, start, end] = /^"([^"$%]*)\$\{[^~].*[^~]\}([^"{}]*)"$/.exec(hcl) ?? [];
  if (start === undefined || typeof value !== "string") return true;
  return value.startsWith(unquoteHcl(`"${start}"`) ?? "") && value.endsWith(unquoteHcl(`"${end ?? ""}"`) ?? "");
}
