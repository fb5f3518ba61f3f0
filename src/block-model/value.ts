// An argument's value, in the form that playbooks and a pack's logic rewrite. It holds an expression as its text, so
// whatever is made of it means the same for every input.
import type { Json } from "../base/json.js";
import { hclValue } from "../hcl/write-hcl.js";

export interface Value {
  /** It gives the type that the old release's schema had, with a cast such as `tobool(var.on)` where that is not known. */
  readonly hcl: string;
  /** The same without the cast, for where Terraform converts it again. Logic must not compare this. */
  readonly uncast?: string;
  /** The type that `hcl` is cast to. */
  readonly scalarType?: "string" | "number" | "bool" | undefined;
  /** Undefined unless it is a constant. It has the schema's type too, so `"false"` is false. */
  readonly literal?: Json | undefined;
  /** The configuration shows a way for it to be null, such as `default = null`. */
  readonly mayBeNull: boolean;
  /** No input makes it null. Neither holds for `var.ttl` with a default, to which a caller can still give null. */
  readonly isNeverNull: boolean;
  /** The configuration shows a way for it to be 0, as it does for `mayBeNull`. */
  readonly mayBeZero?: boolean;
  /** A test that it is not null, where there is a shorter one than `!= null`. */
  readonly whereSet?: string;
  /** It is known to be a list, whose keys are numbers, and not a set. */
  readonly isList?: boolean;
  /** Of a list that is written out. */
  readonly elements?: readonly Value[] | undefined;
  /** Of an object that is written out, each with its key's source. */
  readonly members?: readonly (readonly [string, Value])[] | undefined;
}

export function constant(literal: Json): Value {
  const elements = Array.isArray(literal) ? literal.map(constant) : undefined;
  return { hcl: hclValue(literal), literal, mayBeNull: literal === null, isNeverNull: literal !== null, elements };
}

export function computed(hcl: string, mayBeNull = false): Value {
  return { hcl, mayBeNull, isNeverNull: !mayBeNull };
}

/** For where its type does not matter, as in a test for null, or in a string. */
export function uncast(value: Value): string {
  return value.uncast ?? value.hcl;
}

/** An expression as the operand of an operator, or as the collection of a `for`. */
export function operand({ hcl }: Pick<Value, "hcl">): string {
  if (/^<</.test(hcl)) return `(${hcl}\n)`;
  let outside = hcl.replace(/"(?:[^"\\$]|\\.|\$\{[^}]*\}|\$)*"/g, "x");
  for (let last = ""; last !== outside;)
    [last, outside] = [outside, outside.replace(/\([^()[\]{}]*\)|\[[^()[\]{}]*\]|\{[^()[\]{}]*\}/g, "x")];
  return /^[\w.*:-]+$/.test(outside) ? hcl : `(${hcl})`;
}

export function isNull(value: Value): string {
  return `${operand({ hcl: uncast(value) })} == null`;
}

export function isNotNull(value: Value): string {
  return value.whereSet ?? `${operand({ hcl: uncast(value) })} != null`;
}

/** A test of a boolean, for which null counts as false. */
export function isTrue(flag: Value): string {
  return flag.mayBeNull ? `${operand(flag)} == true` : operand({ hcl: uncast(flag) });
}

/** A test against one word. Any other type than a string is not that word either, so it needs no cast. */
export function isWord(value: Value, word: string, operator: "==" | "!=" = "=="): string {
  return `${operand({ hcl: uncast(value) })} ${operator} ${hclValue(word)}`;
}

/** A value of the same type, which has this one inside it. */
export function around(value: Value, write: (inner: string) => string, mayBeNull: boolean): Value {
  return { ...computed(write(value.hcl), mayBeNull), uncast: write(uncast(value)), scalarType: value.scalarType };
}

/** A value made from another, which stays null where that is. */
export function derived(value: Value, hcl: string): Value {
  return value.mayBeNull ? computed(`${isNull(value)} ? null : ${hcl}`, true) : computed(hcl);
}

/** The value, or another where it is null. */
export function withDefault(value: Value | undefined, usual: Json): Value {
  if (!value || value.literal === null) return constant(usual);
  if (value.isNeverNull) return value;
  // `coalesce` passes over an empty string too.
  if (usual === "") return around(value, (inner) => `${isNull(value)} ? "" : ${inner}`, false);
  return around(value, (inner) => `coalesce(${inner}, ${hclValue(usual)})`, false);
}

/** The value, or null where it is `unsent`. */
export function nullInPlaceOf(value: Value, unsent: string | number | boolean): Value {
  if (value.literal !== undefined) return value.literal === unsent ? constant(null) : value;
  if (unsent === false) return computed(`${isTrue(value)} ? true : null`, true);
  const test = typeof unsent === "string" ? isWord(value, unsent) : `${operand(value)} == ${hclValue(unsent)}`;
  return around(value, (inner) => `${test} ? null : ${inner}`, true);
}

/** The collection, or null where it has no members. */
export function nullIfEmpty(value: Value): Value {
  const size = (value.elements ?? value.members)?.length;
  if (size !== undefined || value.literal === null) return size ? value : constant(null);
  const length = value.mayBeNull ? `try(length(${value.hcl}), 0)` : `length(${value.hcl})`;
  return computed(`${length} == 0 ? null : ${operand(value)}`, true);
}

/** A collection to go round, for which null has no members. */
export function orEmpty(value: Value, empty: "[]" | "{}" = "[]"): Value {
  return value.mayBeNull ? computed(`coalesce(${value.hcl}, ${empty})`) : value;
}
