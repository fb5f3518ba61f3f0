// The abstract syntax tree (AST) of HCL, with one kind of node for each construct in HCL's specification. For example,
// `max(var.ttl, 1)` is a `call` whose arguments are a `traversal` and a `literal`. Each node is a `Span`, with its
// `start` and `end` in the text.
//
// Code that follows references or infers types reads the AST, and not the tree of the tree-sitter grammar (tree.ts).
// The grammar's tree has many more kinds of node, and attaches some of them to the wrong parent.
import type { Span } from "./tree.js";

/** One step of a reference. `a.b[0].c` has the steps `a`, `b`, `[0]` and `c`. */
export interface ReferenceStep extends Span {
  /**
   * `name` is `.b`, `index` is `[0]` or `["b"]`, `splat` is `[*]` or `.*`, and `key` is the `"b"` in `lookup(a, "b")`.
   */
  readonly kind: "name" | "index" | "splat" | "key";
  /** A name without its dot, an index or a splat as it is written, or the key without its quotes. */
  readonly text: string;
}

/** A loop: `[for ...]`, `{ for ... }`, or `%{ for }` in a template. */
export interface ForNode extends Span {
  readonly kind: "for";
  /** The type of the loop's result. */
  readonly resultType: "tuple" | "object" | "string";
  /** The `k` in `for k, v in ...`, or undefined if the loop names only the value. */
  readonly keyName: string | undefined;
  readonly valueName: string;
  readonly collection: AstNode;
  /**
   * What each iteration produces: one item for a tuple, the key and the value for an object, or the parts of a
   * template.
   */
  readonly results: readonly AstNode[];
  /** The condition after `if`. */
  readonly filter: AstNode | undefined;
  /** True if the value is followed by `...`, so that each key gets a list of values. */
  readonly isGrouped: boolean;
}

export interface BlockNode extends Span {
  readonly kind: "block";
  /** The block's type, such as `resource`. It is "" for the node of a whole file. */
  readonly type: string;
  /** The first label, without quotes. */
  readonly label: string | undefined;
  /** The block's arguments and nested blocks. */
  readonly parts: readonly AstNode[];
}

export interface CallNode extends Span {
  readonly kind: "call";
  readonly name: string;
  readonly arguments: readonly AstNode[];
  /** True if the last argument is followed by `...`, as in `merge(var.maps...)`. */
  readonly isSpread: boolean;
}

/**
 * An expression with steps after it. In `var.hosts[count.index]`, the source is `var`, the steps are `hosts` and
 * `[count.index]`, and the only key is `count.index`.
 */
export interface TraversalNode extends Span {
  readonly kind: "traversal";
  readonly source: AstNode;
  readonly steps: readonly ReferenceStep[];
  /** The expressions inside the brackets of the steps. */
  readonly keys: readonly AstNode[];
}

/**
 * One `KEY = VALUE` of an object. A constant key, as in `a = 1`, sets `name`. A computed one, as in `(a) = 1`, sets
 * `key`.
 */
export interface ObjectMember {
  readonly name: string | undefined;
  readonly key: AstNode | undefined;
  readonly value: AstNode;
}

type NodeOfKind<Kind extends string, Fields> = Span & { readonly kind: Kind } & Readonly<Fields>;

/** Any node of the AST: an expression, an argument or a block. */
export type AstNode =
  /** `isZero` is true for the number `0`. It shows that a variable with `default = 0` may be zero. */
  | NodeOfKind<"literal", { type: "string" | "number" | "bool" | "null"; isZero: boolean }>
  /** A bare name, such as the `var` of `var.ttl`, or a loop's variable. */
  | NodeOfKind<"name", { name: string }>
  | TraversalNode
  | CallNode
  | NodeOfKind<"tuple", { items: readonly AstNode[] }>
  | NodeOfKind<"object", { members: readonly ObjectMember[] }>
  | ForNode
  | NodeOfKind<"conditional", { test: AstNode; whenTrue: AstNode; whenFalse: AstNode }>
  /** A whole formula, without regard to precedence: `a + b * c` has the operators `+`, `*` and the operands a, b, c. */
  | NodeOfKind<"operation", { operators: readonly string[]; operands: readonly AstNode[] }>
  | NodeOfKind<"template", { parts: readonly AstNode[] }>
  /** `(x)` or `"${x}"`, both of which evaluate to x unchanged. */
  | NodeOfKind<"wrapped", { inner: AstNode }>
  | NodeOfKind<"argument", { name: string; value: AstNode }>
  | BlockNode;

/** Returns the direct children of a node, in the order of the text. For `f(a, b + c)` they are `a` and `b + c`. */
export function partsOf(node: AstNode): readonly AstNode[] {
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
export function nameOfStep({ kind, text }: ReferenceStep): string | undefined {
  return kind === "name" || kind === "key" ? text : /^\["([\w-]+)"\]$/.exec(text)?.[1];
}

/**
 * Returns the offset at which a step starts, including the dot before a name. The step's own `start` is after that dot.
 */
export function startOfStep({ kind, start }: ReferenceStep): number {
  return kind === "name" ? start - 1 : start;
}
