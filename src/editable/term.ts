// A term is an HCL expression that `fix` is about to write. It is a tree and not yet text, so that its layout can be
// chosen last, and so that the values of several instances can be compared part by part. For example,
// `[{ id = var.shared }]` is a "list" term with one "object" term, whose key and value are "text" terms.
import { isObject, type Json } from "../base/json.js";
import type { Comments } from "../block-model/body.js";
import { hclKey, hclString, hclValue } from "../hcl/write-hcl.js";

export type Term = TextTerm | ListTerm | ObjectTerm | MixedTerm | CallTerm | CommentedTerm | LookupTerm;

/** HCL that is written as it is, such as `300` or `var.ttl`. */
export interface TextTerm {
  readonly kind: "text";
  readonly hcl: string;
  /**
   * The same HCL with `each.key` in place of the instance's key, if it contains that key. For the instance "a",
   * `"a.example.com"` is also `"${each.key}.example.com"`.
   */
  readonly hclWithEachKey?: string | undefined;
  /**
   * The instance that the HCL refers to, if it has a key, as `cloudflare_list.a["x"]` has. Another environment may lack
   * that instance.
   */
  readonly referencedInstance?: string | undefined;
  /** A sentence that says why this must not be written into a file, for example because it holds a secret. */
  readonly unwritableBecause?: string | undefined;
}

interface ListTerm {
  readonly kind: "list";
  readonly items: readonly Term[];
}

interface ObjectTerm {
  readonly kind: "object";
  readonly members: readonly (readonly [key: TextTerm, value: Term])[];
  /** If true, each member gets its own line, however short the object is. */
  readonly isMultiLine?: boolean;
  /** The comment lines between the last member and the closing brace. */
  readonly closingComments?: readonly string[];
}

/** Pieces of HCL with terms between them, such as `[for ip in var.ips : `, an object, and `]`. */
interface MixedTerm {
  readonly kind: "mixed";
  readonly parts: readonly (string | Term)[];
  /** If true, the term evaluates to a list. As an item of another list, it adds all of its elements to that list. */
  readonly isSpread?: boolean;
}

/** A function call, such as `concat(a, b)`. */
interface CallTerm {
  readonly kind: "call";
  readonly name: string;
  readonly arguments: readonly Term[];
}

/** An item of a list, or the value of a member, with the comments above and beside it. */
interface CommentedTerm {
  readonly kind: "noted";
  readonly comments: Comments;
  readonly term: Term;
}

/** A value that is looked up: `lookup(TABLE, KEY, OTHERWISE)`, or `TABLE[KEY]` if `otherwise` is undefined. */
interface LookupTerm {
  readonly kind: "keyed";
  readonly table: Term;
  /** The HCL of the key, such as `each.key`. */
  readonly key: string;
  /** The HCL for a key that the table lacks. */
  readonly otherwise: string | undefined;
}

export const textTerm = (hcl: string): TextTerm => ({ kind: "text", hcl });

/** Returns an object whose keys are plain names or strings, such as `{ id = var.shared }`. */
export const objectTerm = (members: Readonly<Record<string, Term>>): Term => ({
  kind: "object",
  members: Object.entries(members).map(([name, term]) => [textTerm(hclKey(name)), term]),
});

export const mixedTerm = (...parts: (string | Term)[]): Term => ({ kind: "mixed", parts });

/** Whether an item of a list adds several elements to that list, as a `for` expression from a `dynamic` block does. */
export function isSpread(term: Term): boolean {
  if (term.kind === "noted") return isSpread(term.term);
  return term.kind === "mixed" && term.isSpread === true;
}

/** Returns the term to write for a string, such as a reference in place of an ID, or undefined to just quote it. */
type TermForString = (value: string) => TextTerm | undefined;

/** Returns a JSON value as a term. `termForString` is called for every string, both keys and values. */
export function termOf(value: Json, termForString: TermForString = () => undefined): Term {
  if (typeof value === "string") return termForString(value) ?? textTerm(hclString(value));
  if (Array.isArray(value)) return { kind: "list", items: value.map((item) => termOf(item, termForString)) };
  if (!isObject(value)) return textTerm(hclValue(value));
  return {
    kind: "object",
    members: Object.entries(value).map(([name, item]) => [
      termForKey(name, termForString),
      termOf(item, termForString),
    ]),
  };
}

/** A key that is an expression needs parentheses: `{ (cloudflare_list.a.id) = true }`. */
function termForKey(name: string, termForString: TermForString): TextTerm {
  const customTerm = termForString(name);
  const isPlainKey = !customTerm || (customTerm.hcl === hclString(name) && !customTerm.unwritableBecause);
  return isPlainKey ? textTerm(hclKey(name)) : { ...customTerm, hcl: `(${customTerm.hcl})`, hclWithEachKey: undefined };
}

/** Returns every "text" term inside a term, including the keys of objects. */
export function textTermsIn(term: Term): TextTerm[] {
  switch (term.kind) {
    case "text":
      return [term];
    case "list":
      return term.items.flatMap(textTermsIn);
    case "object":
      return term.members.flat().flatMap(textTermsIn);
    case "call":
      return term.arguments.flatMap(textTermsIn);
    case "mixed":
      return term.parts.filter((part) => typeof part !== "string").flatMap(textTermsIn);
    case "noted":
      return textTermsIn(term.term);
    case "keyed":
      return textTermsIn(term.table);
  }
}
