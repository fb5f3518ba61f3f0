// Some arguments apply only to certain kinds of object. A rule says so with `onlyFor` or `notFor`. For example,
// `options_preflight_bypass` applies to an Access application only if its `type` is self_hosted, ssh or vnc.
//
//   options_preflight_bypass = true
//   ->
//   options_preflight_bypass = contains(["self_hosted", "ssh", "vnc"], coalesce(var.kind, "self_hosted")) ? true : null
//
// If `type` is a constant, the argument is simply kept or left out.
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

/** Returns undefined if the argument always applies to this block. `valueOf` reads an argument such as `type`. */
export function kindRestrictionOf(
  { onlyFor, notFor }: ArgumentRule,
  valueOf: (name: string) => ArgumentValue,
): KindRestriction | undefined {
  const [restriction] = Object.entries(onlyFor ?? notFor ?? {});
  if (!restriction) return undefined;
  const [kindArgument, listedKinds] = restriction;
  const kind = valueOf(kindArgument);
  const mustBeListed = onlyFor !== undefined;
  const description = `${mustBeListed ? "unless" : "where"} \`${kindArgument}\` is ${formatList(listedKinds, "or")}`;
  if (kind.literal === undefined) return { condition: kindCondition(kind, listedKinds, mustBeListed), description };

  const isListed = listedKinds.includes(textOf(kind.literal));
  return isListed === mustBeListed ? undefined : { condition: false, description };
}

/** Makes an argument null, or a nested block absent, when the restriction's condition is false. */
export function applyRestriction(part: BodyPart, restriction: KindRestriction | undefined): BodyPart {
  const condition = restriction?.condition;
  if (!condition) return part;
  if (!isArgument(part)) return { ...part, repetitions: [{ condition }, ...(part.repetitions ?? [])] };
  return part.value.literal === null ? part : { ...part, value: valueOnlyIf(part.value, condition) };
}

/** Returns a comparison for one listed kind, and a call of `contains` for several. */
function kindCondition(kind: ArgumentValue, listedKinds: readonly string[], mustBeListed: boolean): string {
  const [first = "", second] = listedKinds;
  if (second === undefined) return hclCompareWord(kind, first, mustBeListed ? "==" : "!=");
  const kindWithoutNull = kind.mayBeNull ? withDefault(kind, "") : kind;
  const isListed = `contains(${hclValue([...listedKinds])}, ${hclWithoutCast(kindWithoutNull)})`;
  return mustBeListed ? isListed : `!${isListed}`;
}
