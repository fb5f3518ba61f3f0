// Some arguments apply only to certain kinds of object, and the converter must leave them out for the other kinds. A
// playbook's rule lists the kinds under `onlyFor` or `notFor`. For example, `options_preflight_bypass` applies to an
// Access application only if its `type` is self_hosted, ssh or vnc. With `type = var.kind`:
//
//   options_preflight_bypass = true
//   ->
//   options_preflight_bypass = contains(["self_hosted", "ssh", "vnc"], coalesce(var.kind, "self_hosted")) ? true : null
//
// If `type` is a constant, the argument is kept as it is or left out.
import { textOf } from "../../base/json.js";
import { formatList } from "../../base/text/words.js";
import { type BodyPart, isArgument, valueOnlyIf } from "../../block-model/body.js";
import { type ArgumentValue, hclCompareWord, hclWithoutCast, withDefault } from "../../block-model/value.js";
import { hclValue } from "../../hcl/write-hcl.js";
import type { ArgumentRule } from "../../playbook-schema/argument-rule-schema.js";

interface KindRestriction {
  /** HCL that is true when the argument applies, or false if it never applies to this block. */
  readonly condition: string | false;
  /** Says when the argument is left out, for a note: "unless `type` is saas". */
  readonly description: string;
}

/**
 * Returns the restriction of an argument's rule, or undefined if the argument always applies to this block. `valueOf`
 * returns the value of the argument that has the kind, such as `type`.
 */
export function kindRestrictionOf(
  { onlyFor, notFor }: ArgumentRule,
  valueOf: (name: string) => ArgumentValue,
): KindRestriction | undefined {
  // The rule has one entry, such as `{ type: [saas] }`.
  const [restriction] = Object.entries(onlyFor ?? notFor ?? {});
  if (!restriction) return undefined;
  const [kindArgument, listedKinds] = restriction;
  const kind = valueOf(kindArgument);
  const mustBeListed = onlyFor !== undefined;
  const description = `${mustBeListed ? "unless" : "where"} \`${kindArgument}\` is ${formatList(listedKinds, "or")}`;
  // The kind is an expression and not a constant, so Terraform has to test it.
  if (kind.literal === undefined) return { condition: kindCondition(kind, listedKinds, mustBeListed), description };

  const isListed = listedKinds.includes(textOf(kind.literal));
  return isListed === mustBeListed ? undefined : { condition: false, description };
}

/** Makes an argument null, or a nested block absent, when the restriction's condition is false. */
export function applyRestriction(part: BodyPart, restriction: KindRestriction | undefined): BodyPart {
  const condition = restriction?.condition;
  // The caller has already left out a part whose condition is the constant false.
  if (!condition) return part;
  if (!isArgument(part)) return { ...part, repetitions: [{ condition }, ...(part.repetitions ?? [])] };
  return part.value.literal === null ? part : { ...part, value: valueOnlyIf(part.value, condition) };
}

/** Returns a comparison for one listed kind, and a call of `contains` for several. */
function kindCondition(kind: ArgumentValue, listedKinds: readonly string[], mustBeListed: boolean): string {
  const [first = "", second] = listedKinds;
  if (second === undefined) return hclCompareWord(kind, first, mustBeListed ? "==" : "!=");
  // Null is replaced with "", which is no listed kind, so that `contains` always gets a string.
  const kindWithoutNull = kind.mayBeNull ? withDefault(kind, "") : kind;
  const isListed = `contains(${hclValue([...listedKinds])}, ${hclWithoutCast(kindWithoutNull)})`;
  return mustBeListed ? isListed : `!${isListed}`;
}
