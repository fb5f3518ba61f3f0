// A block of the old release, in the form that playbooks and a pack's logic rewrite. It holds expressions as their text,
// so whatever is made of it means the same for every input.
import type { Json, JsonObject } from "../base/json.js";
import { hclValue } from "../terraform/hcl-text.js";

export interface Value {
  readonly hcl: string;
  /** Undefined unless it is a constant. */
  readonly literal?: Json | undefined;
  readonly mayBeNull: boolean;
  /** Of a list that is written out. */
  readonly elements?: readonly Value[] | undefined;
  /** Of an object that is written out, each with its key's source. */
  readonly members?: readonly (readonly [string, Value])[] | undefined;
}

/** The comments on the lines above something, with "" for an empty line, and the one after it. */
export interface Notes {
  readonly above?: readonly string[];
  readonly beside?: string | undefined;
}

interface Named {
  readonly name: string;
  readonly notes?: Notes | undefined;
  /** The index of the top-level part that it comes from, and whose place it takes. */
  readonly origin?: number | undefined;
}

export interface Argument extends Named {
  readonly value: Value;
}

/** `for NAMES in COLLECTION`, or a condition, which is a loop that goes round once or not at all. */
export type Round = { readonly names: string; readonly collection: Value } | { readonly condition: string };

/** A nested block. */
export interface Nested extends Named {
  readonly body: Body;
  /** It stands once for each turn of these, the outermost first. */
  readonly rounds?: readonly Round[] | undefined;
  /** Where such blocks become a list, the argument of theirs that orders it. */
  readonly sortedBy?: string | undefined;
  /** Where such blocks become a map, the source of its key. */
  readonly key?: string | undefined;
  /** Where such blocks become plain values, its value. */
  readonly plain?: Value | undefined;
  /** No such blocks make an empty list, where they would otherwise make null. */
  readonly keepsEmpty?: boolean | undefined;
  /** It was no block, and may stand on one line. */
  readonly isShort?: boolean | undefined;
  /** The comments after its last part. */
  readonly closing?: readonly string[] | undefined;
}

export type Part = Argument | Nested;
export type Body = readonly Part[];

/** One resource that a block becomes. Without `type`, it is the block's successor. */
export interface Product {
  readonly type?: string;
  /** What is added to the block's name. */
  readonly suffix?: string;
  readonly body: Body;
  /** It exists only where this holds. */
  readonly condition?: string | undefined;
}

export interface Surroundings {
  /** The type that succeeds the block. */
  readonly successor: string | undefined;
  /** A name for a loop's variable that hides nothing in the block. */
  readonly fresh: (name: string) => string;
  /** What one of the block's objects holds in the state. */
  readonly stored: JsonObject | undefined;
  /** Tells the user of something that the new release cannot say. */
  readonly note: (message: string) => void;
}

/** Rewrites a block where data cannot say how. The playbook's `arguments` then apply to the successor's body. */
export type Rewrite = (body: Body, surroundings: Surroundings) => Product[];

export const isArgument = (part: Part): part is Argument => "value" in part;
export const isNested = (part: Part): part is Nested => "body" in part;

export function constant(literal: Json): Value {
  const elements = Array.isArray(literal) ? literal.map(constant) : undefined;
  return { hcl: hclValue(literal), literal, mayBeNull: literal === null, elements };
}

export function computed(hcl: string, mayBeNull = false): Value {
  return { hcl, mayBeNull };
}

export function argument(name: string, value: Value): Argument {
  return { name, value };
}

export function valueIn(body: Body, name: string): Value | undefined {
  const value = body.filter(isArgument).find((part) => part.name === name)?.value;
  return value?.literal === null ? undefined : value;
}

export function nestedIn(body: Body, name: string): Nested[] {
  return body.filter(isNested).filter((part) => part.name === name);
}

export function without(body: Body, ...names: string[]): Part[] {
  return body.filter(({ name }) => !names.includes(name));
}

/** An expression as the operand of an operator, or as the collection of a `for`. */
export function operand({ hcl }: Pick<Value, "hcl">): string {
  if (/^<</.test(hcl)) return `(${hcl}\n)`;
  let outside = hcl.replace(/"(?:[^"\\$]|\\.|\$\{[^}]*\}|\$)*"/g, "x");
  for (let last = ""; last !== outside;)
    [last, outside] = [outside, outside.replace(/\([^()[\]{}]*\)|\[[^()[\]{}]*\]|\{[^()[\]{}]*\}/g, "x")];
  return /^[\w.*:-]+$/.test(outside) ? hcl : `(${hcl})`;
}

/** A value made from another, which stays null where that is. */
export function derived(value: Value, hcl: string): Value {
  return value.mayBeNull ? computed(`${operand(value)} == null ? null : ${hcl}`, true) : computed(hcl);
}

/** A collection to go round, for which null has no members. */
export function orEmpty(value: Value, empty: "[]" | "{}" = "[]"): Value {
  return value.mayBeNull ? computed(`coalesce(${value.hcl}, ${empty})`) : value;
}

/** A block for each element of a list: one by one where it is written out, and otherwise in a loop. */
export function forEachElement(list: Value, variable: string, make: (element: Value) => Nested): Nested[] {
  if (list.literal === null) return [];
  if (list.elements) return list.elements.map(make);
  const block = make(computed(variable));
  return [{ ...block, rounds: [{ names: variable, collection: orEmpty(list) }, ...(block.rounds ?? [])] }];
}

/** A block from inside another, by itself: it stands as often as the two did together. */
export function takenOutOf(outer: Nested, inner: Nested): Nested {
  return { ...inner, origin: outer.origin, rounds: [...(outer.rounds ?? []), ...(inner.rounds ?? [])] };
}

/** The same block, only where a condition holds as well. */
export function onlyIf(block: Nested, condition: string | undefined): Nested {
  return condition === undefined ? block : { ...block, rounds: [...(block.rounds ?? []), { condition }] };
}

/** The parts of a block that stands at most once, as parts of the body around it. */
export function hoisted(block: Nested): Part[] {
  const around = (inner: Value, round: Round): Value =>
    "condition" in round
      ? computed(`${round.condition} ? ${operand(inner)} : null`, true)
      : computed(`one([for ${round.names} in ${operand(round.collection)} : ${inner.hcl}])`, true);
  return block.body.map((part, index): Part => {
    const above = [...(index === 0 ? (block.notes?.above ?? []) : []), ...(part.notes?.above ?? [])];
    const placed = { origin: block.origin, notes: { ...part.notes, above } };
    if (isNested(part)) return { ...takenOutOf(block, part), ...placed };
    return { ...part, ...placed, value: (block.rounds ?? []).reduceRight(around, part.value) };
  });
}

/** The comment on a value that comes from a state or a plan, and so does not follow the configuration's inputs. */
export const FROM_STATE = "# From the state";
