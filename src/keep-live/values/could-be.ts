import { isEmpty, isObject, type Json } from "../../base/json.js";
import { type Expression, literalOf } from "../../hcl/syntax.js";
import { unquoteHcl } from "../../state/hcl-string.js";

/** Whether nothing that an expression spells out speaks against a value. Undefined is a value that is not known. */
export function couldBe(expression: Expression, value: Json | undefined): boolean {
  if (value === undefined) return true;
  const { members, elements } = expression;
  if (members)
    return isObject(value) && members.every((member) => couldBe(member.value, value[member.name ?? ""] ?? undefined));
  if (elements) return Array.isArray(value) ? matchElements(elements, value) !== undefined : elements.length === 0;
  const literal = literalOf(expression);
  if (literal === undefined) return fitsTemplate(expression.text, value);
  if (literal === null || value === null) return literal === null || isEmpty(literal);
  // Terraform converts between "1" and 1.
  return typeof literal !== "object" && typeof value !== "object" && String(literal) === String(value);
}

/** For each value, the index of the element that gives it. A set's elements come in another order than they are written. */
export function matchElements(elements: readonly Expression[], values: readonly Json[]): number[] | undefined {
  if (elements.length !== values.length) return undefined;
  if (elements.every((element, index) => couldBe(element, values[index] ?? undefined))) return [...values.keys()];
  const matches = pairUp(elements, values, (element, value) => couldBe(element, value ?? undefined));
  return matches.every((index) => index >= 0) ? matches : undefined;
}

/** For each value, the index of an element that fits it, or -1. The elements that fit the fewest choose first. */
export function pairUp<Value>(
  elements: readonly Expression[],
  values: readonly Value[],
  fits: (element: Expression, value: Value) => boolean,
): number[] {
  const matches = values.map(() => -1);
  const choices = elements.map((element, index) => ({
    index,
    fitting: values.flatMap((value, at) => (fits(element, value) ? [at] : [])),
  }));
  for (const { index, fitting } of choices.sort((a, b) => a.fitting.length - b.fitting.length)) {
    const free = fitting.find((at) => matches[at] === -1);
    if (free !== undefined) matches[free] = index;
  }
  return matches;
}

/** A string with interpolations must start and end as the value does. Any other expression could be anything. */
function fitsTemplate(hcl: string, value: Json): boolean {
  const [, head, tail] = /^"([^"$%]*)\$\{[^~].*[^~]\}([^"{}]*)"$/.exec(hcl) ?? [];
  if (head === undefined || typeof value !== "string") return true;
  return value.startsWith(unquoteHcl(`"${head}"`) ?? "") && value.endsWith(unquoteHcl(`"${tail ?? ""}"`) ?? "");
}
