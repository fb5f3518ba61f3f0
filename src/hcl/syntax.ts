import type { Json } from "../base/json.js";
import { once } from "../base/remember.js";
import { isName } from "../state/address.js";
import { unquoteHcl } from "../state/hcl-string.js";
import { childrenOf, type Node, parseOrLocate, parseTree, type Span } from "./tree.js";

export interface Expression extends Span {
  readonly text: string;
  /** Of an object that is written out. */
  readonly members?: readonly Member[] | undefined;
  /** Of a list that is written out. */
  readonly elements?: readonly Expression[] | undefined;
  readonly call?: { readonly name: string; readonly arguments: readonly Expression[] } | undefined;
}

/** An argument of a block, or a member of an object. */
export interface Member extends Span {
  /** Undefined for a computed key. */
  readonly name: string | undefined;
  readonly key: Span;
  readonly value: Expression;
}

export interface Block extends Span {
  readonly type: string;
  readonly labels: readonly (Span & { readonly name: string })[];
  /** The offset of its opening brace. */
  readonly open: number;
  readonly members: readonly Member[];
  readonly blocks: readonly Block[];
}

/** The top-level blocks of a text. Undefined where it is not valid HCL. */
export function parseBlocks(text: string): Block[] | undefined {
  const blocks = blocksOrErrorLine(text);
  return typeof blocks === "number" ? undefined : blocks;
}

/** After an error the grammar drops blocks, so it is all or none. */
export function blocksOrErrorLine(text: string): Block[] | number {
  const root = parseOrLocate(text, "outline");
  if (typeof root === "number") return root;
  return childrenOf(childrenOf(root, "body")[0], "block").map((node) => toBlock(node, text));
}

/** One expression by itself, whose offsets start at `start`. */
export function expressionOf(hcl: string, start = 0): Expression {
  const end = start + hcl.length;
  // Most expressions have no parts, and an object with getters takes several times the memory.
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

/** The tree of one expression. Its offsets count in `text`, and `shift` makes them count in the expression. */
function expressionTree(hcl: string): { node: Node; text: string; shift: number } | undefined {
  const text = `x = ${hcl}\n`;
  const [attribute] = childrenOf(childrenOf(parseTree(text), "body")[0], "attribute");
  const [node] = childrenOf(attribute, "expression");
  return node && { node, text, shift: -"x = ".length };
}

export function memberOf(
  holder: { readonly members?: readonly Member[] | undefined },
  name: string,
): Member | undefined {
  return holder.members?.findLast((member) => member.name === name);
}

/** The value of a constant. Undefined where any part of it is computed. */
export function literalOf({ text, members, elements }: Expression): Json | undefined {
  if (elements) {
    const values = elements.map(literalOf);
    return values.every((value) => value !== undefined) ? values : undefined;
  }
  if (members) {
    const entries = members.map(({ name, value }) => [name, literalOf(value)] as const);
    const isConstant = entries.every(([name, value]) => name !== undefined && value !== undefined);
    return isConstant ? (Object.fromEntries(entries) as Json) : undefined;
  }
  if (/^(?:true|false|null)$/.test(text)) return JSON.parse(text) as Json;
  return /^-?\d+(?:\.\d+)?$/.test(text) ? Number(text) : stringOf(text);
}

/** The text of a quoted string that has no interpolation. */
export function stringOf(hcl: string): string | undefined {
  return /^"(?:[^"\\]|\\.)*"$/.test(hcl) ? unquoteHcl(hcl) : undefined;
}

/** Equal for two expressions that differ only in their layout. */
export function squeezed(hcl: string): string {
  return hcl.replace(/("(?:[^"\\\n]|\\.)*")|[\s,]+/g, "$1");
}

function toBlock(node: Node, text: string): Block {
  const [type, ...labels] = childrenOf(node, "identifier", "string_lit").map(({ start, end }) => {
    const written = text.slice(start, end);
    return { start, end, name: stringOf(written) ?? written };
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

function toMember(node: Node, text: string): Member {
  const [key = node, valueNode = node] = childrenOf(node, "identifier", "expression");
  const value = expressionOf(text.slice(valueNode.start, valueNode.end).trimEnd(), valueNode.start);
  return { start: node.start, end: value.end, name: keyName(text.slice(key.start, key.end)), key, value };
}

function keyName(written: string): string | undefined {
  return isName(written) ? written : stringOf(written);
}

type Parts = Pick<Expression, "members" | "elements" | "call">;

function parseParts(hcl: string, start: number): Parts {
  const tree = expressionTree(hcl);
  return tree ? toExpression(tree.node, tree.text, start + tree.shift) : {};
}

function toExpression(node: Node, text: string, shift: number): Expression {
  let inner = node;
  while (inner.children.length === 1 && inner.children[0]) inner = inner.children[0];
  const written = text.slice(node.start, node.end).trimEnd();
  const plain = { start: node.start + shift, end: node.start + shift + written.length, text: written };
  const expressionsIn = (holder: Node | undefined): Expression[] =>
    childrenOf(holder, "expression").map((child) => toExpression(child, text, shift));
  const memberIn = (element: Node): Member[] => {
    const [key, value] = expressionsIn(element);
    return key && value ? [{ start: key.start, end: value.end, name: keyName(key.text), key, value }] : [];
  };
  if (inner.type === "tuple") return { ...plain, elements: expressionsIn(inner) };
  if (inner.type === "object") return { ...plain, members: childrenOf(inner, "object_elem").flatMap(memberIn) };
  if (inner.type !== "function_call") return plain;
  const name = written.slice(0, written.indexOf("(")).trim();
  return { ...plain, call: { name, arguments: expressionsIn(childrenOf(inner, "function_arguments")[0]) } };
}
