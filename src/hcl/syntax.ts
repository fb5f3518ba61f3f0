// Parses HCL into an outline for code that edits the text: blocks, their arguments, and expressions as text with
// offsets. For example, `resource "a" "b" { ttl = 300 }` is a `Block` with the labels `a` and `b`, and one member,
// `ttl`.
//
// Only object literals, lists and calls are split into parts. To see inside any other expression, use the AST in
// ast.ts.
import type { Json } from "../base/json.js";
import { once } from "../base/memoize.js";
import { isHclIdentifier } from "../state/address.js";
import { unquoteHcl } from "../state/hcl-string.js";
import { childrenOf, type GrammarNode, parseTree, parseTreeOrErrorLine, type Span } from "./tree.js";

export interface Expression extends Span {
  readonly text: string;
  /** The members, if the expression is an object literal such as `{ a = 1 }`. */
  readonly members?: readonly Member[] | undefined;
  /** The elements, if the expression is a list literal such as `["a", "b"]`. */
  readonly elements?: readonly Expression[] | undefined;
  /** The function and its arguments, if the expression is one call such as `toset(var.names)`. */
  readonly call?: { readonly name: string; readonly arguments: readonly Expression[] } | undefined;
}

/** An argument of a block, or a member of an object, such as `ttl = 300`. */
export interface Member extends Span {
  /** The key without quotes. It is undefined for a computed key, such as `(var.key)`. */
  readonly name: string | undefined;
  readonly key: Span;
  readonly value: Expression;
}

export interface Block extends Span {
  readonly type: string;
  readonly labels: readonly (Span & { readonly name: string })[];
  /** The offset of the block's opening brace. */
  readonly open: number;
  /** The block's arguments. */
  readonly members: readonly Member[];
  readonly blocks: readonly Block[];
}

/** Returns the top-level blocks of a text, or undefined if it is not valid HCL. */
export function parseBlocks(text: string): Block[] | undefined {
  const blocks = blocksOrErrorLine(text);
  return typeof blocks === "number" ? undefined : blocks;
}

/**
 * Returns the top-level blocks of a text or, if it is not valid HCL, the line of the first error. It never returns some
 * of the blocks, because the grammar drops blocks after an error.
 */
export function blocksOrErrorLine(text: string): Block[] | number {
  const root = parseTreeOrErrorLine(text, "outline");
  if (typeof root === "number") return root;
  return childrenOf(childrenOf(root, "body")[0], "block").map((node) => toBlock(node, text));
}

/**
 * Returns an `Expression` for the text of one expression, with offsets that count from `start`. Its parts are parsed
 * only when they are first read.
 */
export function expressionOf(hcl: string, start = 0): Expression {
  const end = start + hcl.length;
  // Most expressions are not a list, an object or a call. They get a plain object, because one with getters takes
  // several times the memory.
  if (!/^(?:[[{]|[\w:]+\s*\()/.test(hcl)) return { start, end, text: hcl };
  const parts = once(() => parseParts(hcl, start));
  return {
    start,
    end,
    text: hcl,
    get members() {
      return hcl.startsWith("{") ? parts().members : undefined;
    },
    get elements() {
      return hcl.startsWith("[") ? parts().elements : undefined;
    },
    get call() {
      return parts().call;
    },
  };
}

/**
 * Parses one expression. The grammar parses only whole files, so the text that it gets is `x = EXPRESSION`. The node's
 * offsets count in that `text`; adding `shift` makes them count in the expression.
 */
function expressionTree(hcl: string): { node: GrammarNode; text: string; shift: number } | undefined {
  const text = `x = ${hcl}\n`;
  const [attribute] = childrenOf(childrenOf(parseTree(text), "body")[0], "attribute");
  const [node] = childrenOf(attribute, "expression");
  return node && { node, text, shift: -"x = ".length };
}

/**
 * Returns the argument of a block, or the member of an object, that has this name. If there are two, it is the last.
 */
export function memberOf(
  blockOrObject: { readonly members?: readonly Member[] | undefined },
  name: string,
): Member | undefined {
  return blockOrObject.members?.findLast((member) => member.name === name);
}

/**
 * Returns the value of a constant expression, or undefined if any part of it is computed.
 *
 *   { ttl = 300, tags = ["a"] }  ->  { ttl: 300, tags: ["a"] }
 *   ["a", var.b]                 ->  undefined
 */
export function literalOf({ text, members, elements }: Expression): Json | undefined {
  if (elements) {
    const values = elements.map(literalOf);
    return values.every((value) => value !== undefined) ? values : undefined;
  }
  if (members) {
    const pairs = members.map(({ name, value }) => [name, literalOf(value)] as const);
    const isConstant = pairs.every(([name, value]) => name !== undefined && value !== undefined);
    return isConstant ? (Object.fromEntries(pairs) as Json) : undefined;
  }
  if (/^(?:true|false|null)$/.test(text)) return JSON.parse(text) as Json;
  return /^-?\d+(?:\.\d+)?$/.test(text) ? Number(text) : stringOf(text);
}

/**
 * Returns the value of a string literal: `www` for `"www"`. Returns undefined for `"${a}"` and any other expression.
 */
export function stringOf(hcl: string): string | undefined {
  return /^"(?:[^"\\]|\\.)*"$/.test(hcl) ? unquoteHcl(hcl) : undefined;
}

/**
 * Removes the spaces, line breaks and commas outside strings, so that two expressions which differ only in layout
 * compare equal. The result is not valid HCL: `{ a = "x y", b = 2 }` becomes `{a="x y"b=2}`.
 */
export function withoutLayout(hcl: string): string {
  return hcl.replace(/("(?:[^"\\\n]|\\.)*")|[\s,]+/g, "$1");
}

function toBlock(node: GrammarNode, text: string): Block {
  const [type, ...labels] = childrenOf(node, "identifier", "string_lit").map(({ start, end }) => {
    const sourceText = text.slice(start, end);
    return { start, end, name: stringOf(sourceText) ?? sourceText };
  });
  const [body] = childrenOf(node, "body");
  return {
    start: node.start,
    end: node.end,
    type: type?.name ?? "",
    labels,
    open: childrenOf(node, "block_start")[0]?.start ?? node.start,
    members: childrenOf(body, "attribute").map((child) => toMember(child, text)),
    blocks: childrenOf(body, "block").map((child) => toBlock(child, text)),
  };
}

function toMember(node: GrammarNode, text: string): Member {
  // An argument always has both children. The defaults only satisfy the type checker.
  const [key = node, valueNode = node] = childrenOf(node, "identifier", "expression");
  const value = expressionOf(text.slice(valueNode.start, valueNode.end).trimEnd(), valueNode.start);
  return { start: node.start, end: value.end, name: keyName(text.slice(key.start, key.end)), key, value };
}

/** Returns the name in a key such as `a` or `"a"`, or undefined if the key is computed. */
function keyName(sourceText: string): string | undefined {
  return isHclIdentifier(sourceText) ? sourceText : stringOf(sourceText);
}

type ExpressionParts = Pick<Expression, "members" | "elements" | "call">;

function parseParts(hcl: string, start: number): ExpressionParts {
  const tree = expressionTree(hcl);
  return tree ? toExpression(tree.node, tree.text, start + tree.shift) : {};
}

/** Converts a node and all its parts. `shift` is added to every offset. */
function toExpression(node: GrammarNode, text: string, shift: number): Expression {
  // The grammar wraps a list, an object or a call in several nodes that have only one child.
  let inner = node;
  while (inner.children.length === 1 && inner.children[0]) inner = inner.children[0];
  const sourceText = text.slice(node.start, node.end).trimEnd();
  const withoutParts = { start: node.start + shift, end: node.start + shift + sourceText.length, text: sourceText };
  const expressionsIn = (parent: GrammarNode | undefined): Expression[] =>
    childrenOf(parent, "expression").map((child) => toExpression(child, text, shift));
  const memberIn = (element: GrammarNode): Member[] => {
    const [key, value] = expressionsIn(element);
    return key && value ? [{ start: key.start, end: value.end, name: keyName(key.text), key, value }] : [];
  };
  if (inner.type === "tuple") return { ...withoutParts, elements: expressionsIn(inner) };
  if (inner.type === "object") return { ...withoutParts, members: childrenOf(inner, "object_elem").flatMap(memberIn) };
  if (inner.type !== "function_call") return withoutParts;
  const name = sourceText.slice(0, sourceText.indexOf("(")).trim();
  return { ...withoutParts, call: { name, arguments: expressionsIn(childrenOf(inner, "function_arguments")[0]) } };
}
