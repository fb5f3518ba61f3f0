import { crc32 } from "node:zlib";
import { textOf } from "../../base/json.js";
import { type Body, type BodyPart, type Comments, type RewriteContext, valueIn } from "../../block-model/body.js";
import { constant, derived, operand, uncast, type Value } from "../../block-model/value.js";
import { render } from "../../editable/render.js";
import { termOf } from "../../editable/term.js";
import { TypePlaybook } from "../../playbook-schema/playbook-schema.js";
import type { InstanceCase } from "../../rules/case.js";

type Scaled = NonNullable<TypePlaybook["scaled"]>;

/**
 * The body with the number that the old release really sent for the playbook's `scaled` argument. HCL cannot work out a
 * checksum, so a computed name gets a table of those in the states. The number itself stays an expression.
 */
export function withScaled(
  body: Body,
  { attribute, by, checksumOf }: Scaled,
  cases: readonly InstanceCase[],
  note: RewriteContext["addNote"],
): Body {
  const [number, name] = [valueIn(body, attribute), valueIn(body, checksumOf)];
  if (!number || !name) return body;
  const isWrittenOut = typeof name.literal === "string";
  if (!isWrittenOut)
    note(
      `HCL has no checksum, so \`${attribute}\` gets none for a ${checksumOf} that no state holds. The order stays the same.`,
    );
  const names = isWrittenOut
    ? [textOf(name.literal)]
    : cases.map(({ instance }) => textOf(instance.attributes[checksumOf]));
  const table = Object.fromEntries([...new Set(names)].sort().map((one) => [one, remainderOf(one, by)]));
  const [remainder = 0] = Object.values(table);

  const scaled = (): Value => {
    if (number.literal !== undefined && isWrittenOut) return constant(Number(number.literal) * by + remainder);
    const product =
      number.literal === undefined
        ? `${operand({ hcl: uncast(number) })} * ${by}`
        : String(Number(number.literal) * by);
    if (isWrittenOut) return derived(number, `${product} + ${remainder}`);
    const lookup = render({ kind: "keyed", table: termOf(table), key: uncast(name), otherwise: "0" }, "  ");
    return derived(number, names.length > 0 ? `${product} + ${lookup}` : product);
  };
  const notes = { above: [`# The previous provider sent this times ${by}, plus a checksum of the ${checksumOf}.`] };
  const explained = (part: BodyPart): Comments | undefined =>
    number.literal !== undefined && isWrittenOut
      ? part.comments
      : { ...part.comments, above: [...(part.comments?.above ?? []), ...notes.above] };
  return body.map((part) =>
    part.name === attribute
      ? { name: attribute, origin: part.origin, comments: explained(part), value: scaled() }
      : part,
  );
}

export function remainderOf(name: string, by: number): number {
  return crc32(name) % by;
}

/** Whether an expression is one that `withScaled` wrote, or one like it. */
export function isScaled(hcl: string, by: number): boolean {
  return new RegExp(String.raw`\* ${by}\b|${String(by).slice(1)} \+ lookup\(`).test(hcl);
}
