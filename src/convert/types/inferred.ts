import { once } from "../../base/remember.js";

export type TypeName = "string" | "number" | "bool" | "list" | "set" | "map";

/**
 * Whether a value can be null. It is "announced" where the configuration shows a way, such as `default = null` or
 * `optional(string)`. It is "unannounced" where only a caller could choose to give null, as for `variable "ttl" {}`.
 */
export type Nulls = "never" | "unannounced" | "announced";

/** What an expression can give, for any input. */
export interface Inferred {
  /** Undefined where it is not known. It is "none" for what has no value to tell by, such as null or an element of `[]`. */
  readonly type: TypeName | "none" | undefined;
  readonly nulls: Nulls;
  /** The configuration shows a way for it to be 0. */
  readonly mayBeZero?: boolean | undefined;
  /** An attribute, or without a name any element. */
  member(name: string | undefined): Inferred;
}

const NULLS: readonly Nulls[] = ["never", "unannounced", "announced"];

/** An attribute that nothing describes may well be null. An element of a collection, or an ID, hardly is. */
export const UNKNOWN: Inferred = {
  type: undefined,
  nulls: "announced",
  member: (name) => (name === undefined || name === "id" ? { ...UNKNOWN, nulls: "unannounced" } : UNKNOWN),
};

export const NOTHING: Inferred = { type: "none", nulls: "never", member: () => NOTHING };
export const NULL: Inferred = { ...NOTHING, nulls: "announced" };

export function scalar(type: "string" | "number" | "bool"): Inferred {
  return { type, nulls: "never", member: () => NOTHING };
}

export function collection(type: TypeName | undefined, element: () => Inferred): Inferred {
  return { type, nulls: "never", member: once(element) };
}

/** An object whose attributes are known by name. */
export function objectOf(members: readonly (readonly [string | undefined, () => Inferred])[]): Inferred {
  const fitting = (wanted: string | undefined): Inferred[] =>
    members.filter(([name]) => [name, wanted].includes(undefined) || name === wanted).map(([, member]) => member());
  return { type: "map", nulls: "never", member: (wanted) => either(fitting(wanted)) };
}

/** Any one of several. */
export function either(choices: readonly Inferred[]): Inferred {
  const [first = NOTHING, second] = choices;
  if (!second) return first;
  const [type = "none", otherType] = new Set(choices.map((one) => one.type ?? "any").filter((one) => one !== "none"));
  return {
    type: otherType === undefined && type !== "any" ? type : undefined,
    nulls: NULLS.findLast((nulls) => choices.some((one) => one.nulls === nulls)) ?? "never",
    mayBeZero: choices.some((one) => one.mayBeZero),
    member: (name) => either(choices.map((one) => one.member(name))),
  };
}

/** An input without a type constraint. What it is given today shows its nulls, and another caller may give other types. */
export function likeButUntyped(given: Inferred): Inferred {
  const member = (name: string | undefined): Inferred => {
    const inner = given.member(name);
    return inner.type === "none" && inner.nulls === "never" ? UNKNOWN.member(name) : likeButUntyped(inner);
  };
  return { type: undefined, nulls: nullsOfInput(given), mayBeZero: given.mayBeZero, member };
}

export function nullsOfInput(given: Inferred): Nulls {
  return given.nulls === "announced" ? "announced" : "unannounced";
}

/** What a `for` or a `dynamic` block has for a key, as it goes through a collection. */
export function keyOf(source: Inferred): Inferred {
  if (source.type === "map") return scalar("string");
  if (source.type === "list") return scalar("number");
  return source.type === "set" ? source.member(undefined) : { ...UNKNOWN, nulls: "never" };
}
