// The abstract syntax tree (AST) of HCL, with one kind of node for each construct in HCL's specification. Code that
// follows references or infers types reads this, and not the grammar's tree in tree.ts. That tree has many more kinds
// of node, and attaches some of them to the wrong parent.
import type { Span } from "./tree.js";

/** One step of a reference. `a.b[0].c` has the steps `a`, `b`, `[0]` and `c`. */
export interface Hop extends Span {
  /**
   * `name` is `.b`, `index` is `[0]` or `["b"]`, `splat` is `[*]` or `.*`, and `key` is the `"b"` in `lookup(a, "b")`.
   */
  readonly kind: "name" | "index" | "splat" | "key";
  /** A name without its dot, an index or a splat as it is written, or the key without its quotes. */
  readonly text: string;
}

/** A loop: `[for ...]`, `{ for ... }`, or `%{ for }` in a template. */
export interface ForConstruct extends Span {
  readonly kind: "for";
  /** The type of the loop's result. */
  readonly gives: "tuple" | "object" | "string";
  /** The `k` in `for k, v in ...`, or undefined if the loop names only the value. */
  readonly keyName: string | undefined;
  readonly valueName: string;
  readonly collection: Construct;
  /** What each turn produces: one item for a tuple, the key and the value for an object, or the parts of a template. */
  readonly results: readonly Construct[];
  /** The condition after `if`. */
  readonly filter: Construct | undefined;
  /** True if the value is followed by `...`, so that each key gets a list of values. */
  readonly isGrouped: boolean;
}

export interface BlockConstruct extends Span {
  readonly kind: "block";
  /** The block's type, such as `resource`. It is "" for the node of a whole file. */
  readonly type: string;
  /** The first label, without quotes. */
  readonly label: string | undefined;
  /** The block's arguments and nested blocks. */
  readonly parts: readonly Construct[];
}

export interface CallConstruct extends Span {
  readonly kind: "call";
  readonly name: string;
  readonly arguments: readonly Construct[];
  /** True if the last argument is followed by `...`, as in `merge(var.maps...)`. */
  readonly isSpread: boolean;
}

/**
 * An expression with steps after it. In `var.hosts[count.index]`, the source is `var`, the steps are `hosts` and
 * `[count.index]`, and the only key is `count.index`.
 */
export interface Traversal extends Span {
  readonly kind: "traversal";
  readonly source: Construct;
  readonly steps: readonly Hop[];
  /** The expressions inside the brackets of the steps. */
  readonly keys: readonly Construct[];
}

/**
 * One `KEY = VALUE` of an object. A constant key, as in `a = 1`, sets `name`. A computed one, as in `(a) = 1`, sets
 * `key`.
 */
export interface ObjectMember {
  readonly name: string | undefined;
  readonly key: Construct | undefined;
  readonly value: Construct;
}

type NodeOfKind<Kind extends string, Fields> = Span & { readonly kind: Kind } & Readonly<Fields>;

/** Any node of the AST: an expression, an argument or a block. */
export type Construct =
  | NodeOfKind<"literal", { type: "string" | "number" | "bool" | "null"; isZero: boolean }>
  | NodeOfKind<"name", { name: string }>
  | Traversal
  | CallConstruct
  | NodeOfKind<"tuple", { items: readonly Construct[] }>
  | NodeOfKind<"object", { members: readonly ObjectMember[] }>
  | ForConstruct
  | NodeOfKind<"conditional", { test: Construct; whenTrue: Construct; whenFalse: Construct }>
  /** A whole formula, without regard to precedence: `a + b * c` has the operators `+`, `*` and the operands a, b, c. */
  | NodeOfKind<"operation", { operators: readonly string[]; operands: readonly Construct[] }>
  | NodeOfKind<"template", { parts: readonly Construct[] }>
  /** `(x)` or `"${x}"`, both of which evaluate to x unchanged. */
  | NodeOfKind<"wrapped", { inner: Construct }>
  | NodeOfKind<"argument", { name: string; value: Construct }>
  | BlockConstruct;

/** Returns the direct children of a node, in the order of the text. For `f(a, b + c)` they are `a` and `b + c`. */
export function partsOf(node: Construct): readonly Construct[] {
  switch (node.kind) {
    case "literal":
    case "name":
      return [];
    case "traversal":
      return [node.source, ...node.keys];
    case "call":
      return node.arguments;
    case "tuple":
      return node.items;
    case "object":
      return node.members.flatMap(({ key, value }) => (key ? [key, value] : [value]));
    case "for":
      return [node.collection, ...node.results, ...(node.filter ? [node.filter] : [])];
    case "conditional":
      return [node.test, node.whenTrue, node.whenFalse];
    case "operation":
      return node.operands;
    case "wrapped":
      return [node.inner];
    case "argument":
      return [node.value];
    case "template":
    case "block":
      return node.parts;
  }
}

/**
 * Returns the name that a step reads: `id` for both `.id` and `["id"]`. Returns undefined for `[0]`, `[*]` or
 * `[var.x]`.
 */
export function nameOfStep({ kind, text }: Hop): string | undefined {
  return kind === "name" || kind === "key" ? text : /^\["([\w-]+)"\]$/.exec(text)?.[1];
}

/**
 * Returns the offset at which a step starts, including the dot before a name. The step's own `start` is after that dot.
 */
export function startOfStep({ kind, start }: Hop): number {
  return kind === "name" ? start - 1 : start;
}
