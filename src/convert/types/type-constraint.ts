import type { Construct } from "../../hcl/construct.js";
import { type Inferred, likeButUntyped, nullsOfInput, objectOf, scalar } from "./inferred.js";

/** What a variable holds, by a constraint such as `list(object({ port = optional(number) }))` and by what it is `given`. */
export function constrained(constraint: Construct | undefined, given: Inferred): Inferred {
  const nulls = nullsOfInput(given);
  if (constraint?.kind === "wrapped") return constrained(constraint.inner, given);
  if (constraint?.kind === "name") {
    const { name } = constraint;
    if (name === "string" || name === "number" || name === "bool")
      return { ...scalar(name), nulls, mayBeZero: given.mayBeZero };
  }
  if (constraint?.kind !== "call") return likeButUntyped(given);

  const { name } = constraint;
  const [inner, fallback] = constraint.arguments;
  if (name === "list" || name === "set" || name === "map")
    return { type: name, nulls, member: (key) => constrained(inner, given.member(key)) };
  if (name === "optional") {
    const hasDefault = fallback !== undefined && !(fallback.kind === "literal" && fallback.type === "null");
    const mayBeZero = given.mayBeZero === true || (fallback?.kind === "literal" && fallback.isZero);
    return { ...constrained(inner, given), nulls: hasDefault ? "never" : "announced", mayBeZero };
  }
  if (name !== "object" || inner?.kind !== "object") return likeButUntyped(given);
  const members = inner.members.map(
    (member) => [member.name, () => constrained(member.value, given.member(member.name))] as const,
  );
  return { ...objectOf(members), nulls };
}
