import { isObject, type Json } from "../base/json.js";
import type { Comments } from "../block-model/body.js";
import { hclKey, hclString, hclValue } from "../hcl/write-hcl.js";

/** HCL that is about to be written, kept as a tree so that the values of several instances can be compared. */
export type Term =
  | Text
  | { readonly kind: "list"; readonly items: readonly Term[] }
  /** One that `isTall` has a line for each member, however short. `closing` are the comments after the last. */
  | {
      readonly kind: "object";
      readonly members: readonly (readonly [Text, Term])[];
      readonly isTall?: boolean;
      readonly closing?: readonly string[];
    }
  /** Text and terms by turns, as in a call or a `for`. With `isSpread`, it stands in a list for all the items that it gives. */
  | { readonly kind: "mixed"; readonly parts: readonly (string | Term)[]; readonly isSpread?: boolean }
  | { readonly kind: "call"; readonly name: string; readonly arguments: readonly Term[] }
  /** An item of a list or the value of a member, with the comments that go with it. */
  | { readonly kind: "noted"; readonly notes: Comments; readonly term: Term }
  | { readonly kind: "keyed"; readonly table: Term; readonly key: string; readonly otherwise: string | undefined };

export interface Text {
  readonly kind: "text";
  readonly hcl: string;
  /** The same with the instance's own key as `each.key`, where it holds that key. */
  readonly general?: string | undefined;
  /** The instance that it refers to, which an environment may lack. */
  readonly needs?: string | undefined;
  /** Why it must not be written. */
  readonly flaw?: string | undefined;
}

export const text = (hcl: string): Text => ({ kind: "text", hcl });

export const object = (members: Readonly<Record<string, Term>>): Term => ({
  kind: "object",
  members: Object.entries(members).map(([name, term]) => [text(hclKey(name)), term]),
});

export const mixed = (...parts: (string | Term)[]): Term => ({ kind: "mixed", parts });

export const isSpread = (term: Term): boolean =>
  term.kind === "noted" ? isSpread(term.term) : term.kind === "mixed" && term.isSpread === true;

/** A value as a term. `ofString` may write a string, be it a key or a value, in another way. */
export function termOf(value: Json, ofString: (value: string) => Text | undefined = () => undefined): Term {
  if (typeof value === "string") return ofString(value) ?? text(hclString(value));
  if (Array.isArray(value)) return { kind: "list", items: value.map((item) => termOf(item, ofString)) };
  if (!isObject(value)) return text(hclValue(value));
  const keyOf = (name: string): Text => {
    const special = ofString(name);
    const isPlain = !special || (special.hcl === hclString(name) && !special.flaw);
    return isPlain ? text(hclKey(name)) : { ...special, hcl: `(${special.hcl})`, general: undefined };
  };
  return {
    kind: "object",
    members: Object.entries(value).map(([name, item]) => [keyOf(name), termOf(item, ofString)]),
  };
}

export function textsIn(term: Term): Text[] {
  if (term.kind === "text") return [term];
  if (term.kind === "list") return term.items.flatMap(textsIn);
  if (term.kind === "object") return term.members.flat().flatMap(textsIn);
  if (term.kind === "call") return term.arguments.flatMap(textsIn);
  if (term.kind === "mixed") return term.parts.flatMap((part) => (typeof part === "string" ? [] : textsIn(part)));
  return textsIn(term.kind === "noted" ? term.term : term.table);
}
