// v4 did not send a Gateway rule's `precedence` as it was written. v4 multiplied the number by 1000, and added a
// checksum of the rule's name. v5 sends the number unchanged, so the converted block must have the number that v4 sent.
// The playbook describes this as `scaled: { attribute: precedence, by: 1000, checksumOf: name }`.
//
//   name       = "Isolate"
//   precedence = 1
//   ->
//   name       = "Isolate"
//   precedence = 1182
import { crc32 } from "node:zlib";
import { textOf } from "../../base/json.js";
import { type Body, type BodyPart, type Comments, type RewriteContext, valueIn } from "../../block-model/body.js";
import {
  type ArgumentValue,
  asOperand,
  constantValue,
  hclWithoutCast,
  nullSafeExpression,
} from "../../block-model/value.js";
import { renderTerm } from "../../editable/render.js";
import { termOf } from "../../editable/term.js";
import type { TypePlaybook } from "../../playbook-schema/playbook-schema.js";
import type { InstanceCase } from "../../rules/case.js";

type ScaledArgument = NonNullable<TypePlaybook["scaled"]>;

/**
 * Returns the body with the number that the old provider sent. If the result is an expression, it gets an HCL comment
 * that explains it. `cases` has what the analysis knows of each of the block's instances, including its state entry.
 */
export function withScaledNumber(
  body: Body,
  { attribute, by: factor, checksumOf }: ScaledArgument,
  cases: readonly InstanceCase[],
  addNote: RewriteContext["addNote"],
): Body {
  const number = valueIn(body, attribute);
  const name = valueIn(body, checksumOf);
  if (!number || !name) return body;

  const isNameConstant = typeof name.literal === "string";
  if (!isNameConstant)
    addNote(
      `HCL has no checksum, so \`${attribute}\` gets none for a ${checksumOf} that no state holds. The order stays the same.`,
    );
  const storedNames = (): string[] => cases.map(({ instance }) => textOf(instance.attributes[checksumOf]));
  const value = isNameConstant
    ? scaleForConstantName(number, factor, textOf(name.literal))
    : scaleForComputedName(number, factor, name, storedNames());

  const isResultConstant = number.literal !== undefined && isNameConstant;
  const explanation = `# The previous provider sent this times ${factor}, plus a checksum of the ${checksumOf}.`;
  const commentsFor = ({ comments }: BodyPart): Comments | undefined =>
    isResultConstant ? comments : { ...comments, above: [...(comments?.above ?? []), explanation] };
  return body.map((part): BodyPart => {
    if (part.name !== attribute) return part;
    return { name: attribute, origin: part.origin, comments: commentsFor(part), value };
  });
}

/** Returns what the old provider added to the multiplied number: 182 for "Isolate" with a factor of 1000. */
export function checksumRemainder(name: string, factor: number): number {
  return crc32(name) % factor;
}

/**
 * Whether an expression looks like one that `withScaledNumber` writes: `x * 1000`, or `2000 + lookup(...)`. Such an
 * expression must not be scaled a second time.
 */
export function isScaledExpression(hcl: string, factor: number): boolean {
  // A constant that was multiplied by 1000 ends in "000".
  const trailingZeros = String(factor).slice(1);
  return new RegExp(String.raw`\* ${factor}\b|${trailingZeros} \+ lookup\(`).test(hcl);
}

/** Turns `var.rank` into `var.rank * 1000 + 182`, and `1` into `1182`. */
function scaleForConstantName(number: ArgumentValue, factor: number, name: string): ArgumentValue {
  const remainder = checksumRemainder(name, factor);
  if (number.literal !== undefined) return constantValue(Number(number.literal) * factor + remainder);
  return nullSafeExpression(number, `${multipliedHcl(number, factor)} + ${remainder}`);
}

/**
 * HCL cannot compute the checksum, so a computed name gets a table of the names that the states have.
 *
 *   var.rank   ->   var.rank * 1000 + lookup({ Isolate = 182, Resolve = 216 }, var.name, 0)
 */
function scaleForComputedName(
  number: ArgumentValue,
  factor: number,
  name: ArgumentValue,
  storedNames: readonly string[],
): ArgumentValue {
  const product = multipliedHcl(number, factor);
  if (storedNames.length === 0) return nullSafeExpression(number, product);

  const sortedNames = [...new Set(storedNames)].sort();
  const remainders = Object.fromEntries(sortedNames.map((stored) => [stored, checksumRemainder(stored, factor)]));
  const lookup = renderTerm(
    { kind: "keyed", table: termOf(remainders), key: hclWithoutCast(name), otherwise: "0" },
    "  ",
  );
  return nullSafeExpression(number, `${product} + ${lookup}`);
}

function multipliedHcl(number: ArgumentValue, factor: number): string {
  if (number.literal !== undefined) return String(Number(number.literal) * factor);
  return `${asOperand({ hcl: hclWithoutCast(number) })} * ${factor}`;
}
