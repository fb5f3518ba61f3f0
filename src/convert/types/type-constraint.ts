// Infers the type of an input variable from its `type` constraint, so that the converter knows whether a value that
// comes from the variable needs a cast or a test for null. The constraint decides the type. The values that the
// variable gets today show whether null or 0 is to be expected.
//
//   type = number, default = null               a number that is expected to be null
//   type = number, default = 300                a number for which null is only possible, if a caller passes it
//   type = object({ port = optional(number) })  an object whose `port` is expected to be null
import type { AstNode } from "../../hcl/ast.js";
import { type InferredType, type Nullability, objectType, scalarType, UNKNOWN_TYPE } from "./inferred-type.js";

/**
 * `constraint` is the parsed value of `type`. `assigned` is the union of the types of the variable's default and of
 * every value that is passed to the variable.
 */
export function typeFromConstraint(constraint: AstNode | undefined, assigned: InferredType): InferredType {
  const nullability = nullabilityOfInput(assigned);
  // A "wrapped" node only encloses another, as the parentheses in `(string)` do.
  if (constraint?.kind === "wrapped") return typeFromConstraint(constraint.inner, assigned);
  if (constraint?.kind === "name") {
    const { name } = constraint;
    if (name === "string" || name === "number" || name === "bool")
      return { ...scalarType(name), nullability, mayBeZero: assigned.mayBeZero };
  }
  if (constraint?.kind !== "call") return unconstrainedType(assigned);

  const { name } = constraint;
  // `inner` is the `number` in `list(number)` or `optional(number, 80)`. Only `optional` has a second argument.
  const [inner, defaultValue] = constraint.arguments;
  if (name === "list" || name === "set" || name === "map")
    return { type: name, nullability, member: (key) => typeFromConstraint(inner, assigned.member(key)) };
  if (name === "optional") return optionalAttributeType(inner, defaultValue, assigned);
  if (name !== "object" || inner?.kind !== "object") return unconstrainedType(assigned);

  const attributes = inner.members.map(
    (member) => [member.name, () => typeFromConstraint(member.value, assigned.member(member.name))] as const,
  );
  return { ...objectType(attributes), nullability };
}

/** `optional(number)` is expected to be null. `optional(number, 80)` never is, because the default replaces null. */
function optionalAttributeType(
  constraint: AstNode | undefined,
  defaultValue: AstNode | undefined,
  assigned: InferredType,
): InferredType {
  const literalDefault = defaultValue?.kind === "literal" ? defaultValue : undefined;
  const hasDefault = defaultValue !== undefined && literalDefault?.type !== "null";
  const mayBeZero = assigned.mayBeZero === true || literalDefault?.isZero === true;
  return { ...typeFromConstraint(constraint, assigned), nullability: hasDefault ? "never" : "expected", mayBeZero };
}

/** Without a constraint the type is not known, because another caller may pass a different one than today's. */
function unconstrainedType(assigned: InferredType): InferredType {
  const member = (name: string | undefined): InferredType => {
    const assignedMember = assigned.member(name);
    // No value that the variable gets today has this member, so nothing is known about the member.
    const isNeverAssigned = assignedMember.type === "none" && assignedMember.nullability === "never";
    return isNeverAssigned ? UNKNOWN_TYPE.member(name) : unconstrainedType(assignedMember);
  };
  return { type: undefined, nullability: nullabilityOfInput(assigned), mayBeZero: assigned.mayBeZero, member };
}

/** A caller can pass null to a variable even if nobody does so today. */
function nullabilityOfInput(assigned: InferredType): Nullability {
  return assigned.nullability === "expected" ? "expected" : "possible";
}
