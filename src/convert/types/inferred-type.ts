// Describes what an expression can evaluate to, for any input: its type, and whether it can be null or 0. The converter
// uses this to write a cast such as `tobool(var.on)`, or a test for null, only if one is needed. For example, `var.ttl`
// with `type = number` and `default = null` is described as `{ type: "number", nullability: "expected" }`.
import { once } from "../../base/memoize.js";

/** An object counts as a "map", and a tuple as a "list". */
export type TypeName = "string" | "number" | "bool" | "list" | "set" | "map";

/**
 * Whether a value can be null.
 * - "never": no input makes it null.
 * - "possible": it is null only if a caller chooses to pass null, as for `variable "ttl" {}`.
 * - "expected": the configuration shows how it becomes null, such as `default = null` or `optional(string)`.
 */
export type Nullability = "never" | "possible" | "expected";

export interface InferredType {
  /** Undefined if the type is not known. It is "none" if there is no value with a type: null, or an element of `[]`. */
  readonly type: TypeName | "none" | undefined;
  readonly nullability: Nullability;
  /** True if the configuration shows how the value becomes 0, such as `default = 0`. */
  readonly mayBeZero?: boolean | undefined;
  /** Returns the type of the attribute `name`. Without a name, it returns the type of any element. */
  member(name: string | undefined): InferredType;
}

/** From the least likely to be null to the most likely. A union takes the last that any of its alternatives has. */
const NULLABILITY_ORDER: readonly Nullability[] = ["never", "possible", "expected"];

/**
 * The type of a value about which nothing is known. To be safe, the value and its attributes are expected to be null.
 * The exceptions are its elements and its `id`, which are rarely null in practice.
 */
export const UNKNOWN_TYPE: InferredType = {
  type: undefined,
  nullability: "expected",
  member: (name) => (name === undefined || name === "id" ? { ...UNKNOWN_TYPE, nullability: "possible" } : UNKNOWN_TYPE),
};

/** The type of something that does not exist, such as an element of `[]`. It adds nothing to a union. */
const NO_VALUE: InferredType = { type: "none", nullability: "never", member: () => NO_VALUE };
/** The type of the constant `null`. */
export const NULL_TYPE: InferredType = { ...NO_VALUE, nullability: "expected" };

export function scalarType(type: "string" | "number" | "bool"): InferredType {
  return { type, nullability: "never", member: () => NO_VALUE };
}

/** Returns the type of a list, a set or a map. `element` is called only when the type of an element is first needed. */
export function collectionType(type: TypeName | undefined, element: () => InferredType): InferredType {
  return { type, nullability: "never", member: once(element) };
}

/**
 * Returns the type of an object with these attributes. An attribute with a computed key, as in `{ (var.key) = 1 }`, has
 * undefined as its name, and matches every name.
 */
export function objectType(
  attributes: readonly (readonly [name: string | undefined, type: () => InferredType])[],
): InferredType {
  const member = (wanted: string | undefined): InferredType => {
    const matching = attributes.filter(([name]) => name === undefined || wanted === undefined || name === wanted);
    return unionType(matching.map(([, type]) => type()));
  };
  return { type: "map", nullability: "never", member };
}

/** Returns the type of a value that can be any of the alternatives, such as the two results of a conditional. */
export function unionType(alternatives: readonly InferredType[]): InferredType {
  const [first = NO_VALUE, second] = alternatives;
  if (!second) return first;
  const occurs = (level: Nullability): boolean => alternatives.some(({ nullability }) => nullability === level);
  return {
    type: commonTypeName(alternatives),
    nullability: NULLABILITY_ORDER.findLast(occurs) ?? "never",
    mayBeZero: alternatives.some(({ mayBeZero }) => mayBeZero),
    member: (name) => unionType(alternatives.map((alternative) => alternative.member(name))),
  };
}

/** Returns undefined unless all alternatives that have a value agree on the type. */
function commonTypeName(alternatives: readonly InferredType[]): InferredType["type"] {
  const typeNames = alternatives.map(({ type }) => type).filter((type) => type !== "none");
  if (typeNames.length === 0) return "none";
  return new Set(typeNames).size === 1 ? typeNames[0] : undefined;
}

export function elementType(collection: InferredType): InferredType {
  return collection.member(undefined);
}

/** Returns the type of the key in a `for` or a `dynamic` block over this collection. A set's keys are its elements. */
export function keyType(collection: InferredType): InferredType {
  if (collection.type === "map") return scalarType("string");
  if (collection.type === "list") return scalarType("number");
  if (collection.type === "set") return elementType(collection);
  return { ...UNKNOWN_TYPE, nullability: "never" };
}
