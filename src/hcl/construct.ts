// HCL as the constructs of its specification. The grammar's own tree has many more kinds of node, and hangs some of them
// in the wrong place, so whatever follows references or works out types reads this form.
import type { Span } from "./tree.js";

/** One step of a reference. */
export interface Hop extends Span {
  readonly kind: "name" | "index" | "splat" | "key";
  /** A name without its dot, an index with its brackets, or the key that `lookup` is given. */
  readonly text: string;
}

/** `[for ...]`, `{ for ... }`, or `%{ for }` in a template. */
export interface ForConstruct extends Span {
  readonly kind: "for";
  readonly gives: "tuple" | "object" | "string";
  readonly keyName: string | undefined;
  readonly valueName: string;
  readonly collection: Construct;
  /** For an object, the key and then the value. */
  readonly results: readonly Construct[];
  readonly filter: Construct | undefined;
  /** It ends in `...`, so each key has a list. */
  readonly isGrouped: boolean;
}

export interface BlockConstruct extends Span {
  readonly kind: "block";
  /** It is "" for a whole file. */
  readonly type: string;
  readonly label: string | undefined;
  readonly parts: readonly Construct[];
}

export interface CallConstruct extends Span {
  readonly kind: "call";
  readonly name: string;
  readonly arguments: readonly Construct[];
  /** Its last argument ends in `...`. */
  readonly isSpread: boolean;
}

/** Something with steps after it, as in `var.hosts[count.index]`. `keys` are the expressions in its indexes. */
export interface Traversal extends Span {
  readonly kind: "traversal";
  readonly source: Construct;
  readonly steps: readonly Hop[];
  readonly keys: readonly Construct[];
}

/** A member of an object has a `name` where its key is a constant, and otherwise a `key`. */
export interface ObjectMember {
  readonly name: string | undefined;
  readonly key: Construct | undefined;
  readonly value: Construct;
}

type Of<Kind extends string, Fields> = Span & { readonly kind: Kind } & Readonly<Fields>;

export type Construct =
  | Of<"literal", { type: "string" | "number" | "bool" | "null"; isZero: boolean }>
  | Of<"name", { name: string }>
  | Traversal
  | CallConstruct
  | Of<"tuple", { items: readonly Construct[] }>
  | Of<"object", { members: readonly ObjectMember[] }>
  | ForConstruct
  | Of<"conditional", { test: Construct; whenTrue: Construct; whenFalse: Construct }>
  /** All the operators and operands of one formula, in the order of the text. */
  | Of<"operation", { operators: readonly string[]; operands: readonly Construct[] }>
  | Of<"template", { parts: readonly Construct[] }>
  /** `(x)` and `"${x}"` both give x as it is. */
  | Of<"wrapped", { inner: Construct }>
  | Of<"argument", { name: string; value: Construct }>
  | BlockConstruct;

/** The constructs directly inside another, in the order of the text. */
export function partsOf(construct: Construct): readonly Construct[] {
  switch (construct.kind) {
    case "literal":
    case "name":
      return [];
    case "traversal":
      return [construct.source, ...construct.keys];
    case "call":
      return construct.arguments;
    case "tuple":
      return construct.items;
    case "object":
      return construct.members.flatMap(({ key, value }) => (key ? [key, value] : [value]));
    case "for":
      return [construct.collection, ...construct.results, ...(construct.filter ? [construct.filter] : [])];
    case "conditional":
      return [construct.test, construct.whenTrue, construct.whenFalse];
    case "operation":
      return construct.operands;
    case "wrapped":
      return [construct.inner];
    case "argument":
      return [construct.value];
    case "template":
    case "block":
      return construct.parts;
  }
}

/** Of `.name` and of `["name"]`. */
export function nameOfStep({ kind, text }: Hop): string | undefined {
  return kind === "name" || kind === "key" ? text : /^\["([\w-]+)"\]$/.exec(text)?.[1];
}

/** Where a step starts in its text, with its dot. */
export function startOfStep({ kind, start }: Hop): number {
  return kind === "name" ? start - 1 : start;
}
