// Parses HCL with the tree-sitter grammar, and copies the grammar's tree out of WebAssembly into plain objects. For
// example, `ttl = 300` is a node of the type `attribute`, whose children include an `identifier` and an `expression`.
// syntax.ts and parse-ast.ts build simpler forms from this tree.
import type { Node as TreeSitterNode, TreeCursor } from "web-tree-sitter";
import { hclParser } from "./parser.js";
import { respellForGrammar } from "./respell.js";

/** A range of offsets in a text. `end` is the first offset after it, so `text.slice(start, end)` is its content. */
export interface Span {
  readonly start: number;
  readonly end: number;
}

/** A node of the grammar's tree. `type` is the grammar's name for it, such as `block` or `function_call`. */
export interface GrammarNode extends Span {
  readonly type: string;
  readonly children: readonly GrammarNode[];
}

/**
 * How much of the tree to copy. Each node costs several calls into WebAssembly, so a caller asks for the least that it
 * needs.
 *   - `root`: only the top node.
 *   - `outline`: blocks and arguments, but nothing inside an expression.
 *   - `whole`: everything, except the inside of a literal or an identifier.
 */
export type TreeDepth = "root" | "outline" | "whole";

const parser = await hclParser();

/** Returns the grammar's tree for a text, with offsets into that text. Returns undefined if it is not valid HCL. */
export function parseTree(text: string, depth: TreeDepth = "whole"): GrammarNode | undefined {
  const tree = parseTreeOrErrorLine(text, depth);
  return typeof tree === "number" ? undefined : tree;
}

/** Returns whether the text is a valid HCL file. To check an expression, pass it as an argument: `x = EXPRESSION`. */
export function isValidHcl(text: string): boolean {
  return parseTree(text, "root") !== undefined;
}

/** Returns the grammar's tree for a text or, if it is not valid HCL, the line of the first error. */
export function parseTreeOrErrorLine(text: string, depth: TreeDepth): GrammarNode | number {
  const tree = parseAndCopy(text, depth, (offset) => offset);
  if (typeof tree !== "number") return tree;
  // The grammar rejects some valid HCL, such as `1e3`, so the text gets a second try in a spelling that the grammar
  // accepts.
  const { parsed, source } = respellForGrammar(text);
  // The new spelling can have added characters, which must not count in the offsets of the result.
  const added = addedOffsets(text, source);
  // The grammar also rejects a `$` or `%` right before an escape, as in `$$${`.
  const respelled = parsed.replace(/\$(?=\$+\$\{)|%(?=%+%\{)/g, "x");
  return parseAndCopy(respelled, depth, (offset) => offset - added.filter((at) => at < offset).length);
}

/** Returns a node and every node inside it, in the order of the text. `nodes` is for its own recursion. */
export function descendants(node: GrammarNode, nodes: GrammarNode[] = []): GrammarNode[] {
  nodes.push(node);
  for (const child of node.children) descendants(child, nodes);
  return nodes;
}

/** Returns the direct children that have one of these types. A node that is undefined has none. */
export function childrenOf(node: GrammarNode | undefined, ...types: string[]): GrammarNode[] {
  return node?.children.filter(({ type }) => types.includes(type)) ?? [];
}

/** Returns the copied tree, or the line of the first error. Every offset is passed through `toOriginalOffset`. */
function parseAndCopy(
  text: string,
  depth: TreeDepth,
  toOriginalOffset: (offset: number) => number,
): GrammarNode | number {
  const tree = parser.parse(text);
  // Without a tree there is no position, so the error is reported on line 1.
  if (!tree) return 1;
  const cursor = tree.walk();
  try {
    if (tree.rootNode.hasError) return errorLine(tree.rootNode);
    // The grammar also parses .tfvars.json files, so it accepts a bare object as a whole file. In a .tf file that is an
    // error.
    const object = tree.rootNode.namedChildren.find(({ type }) => type === "object");
    return object ? object.startPosition.row + 1 : copyNode(cursor, LEAF_TYPES[depth], toOriginalOffset);
  } finally {
    cursor.delete();
    tree.delete();
  }
}

/** For each depth, the types of node whose children are not copied. */
const LEAF_TYPES: Readonly<Record<TreeDepth, ReadonlySet<string>>> = {
  root: new Set(["config_file"]),
  outline: new Set(["expression", "string_lit", "identifier", "block_start", "block_end"]),
  whole: new Set(["string_lit", "identifier", "numeric_lit", "bool_lit"]),
};

function copyNode(
  cursor: TreeCursor,
  leafTypes: ReadonlySet<string>,
  toOriginalOffset: (offset: number) => number,
): GrammarNode {
  const children: GrammarNode[] = [];
  const node = {
    type: cursor.nodeType,
    start: toOriginalOffset(cursor.startIndex),
    end: toOriginalOffset(cursor.endIndex),
    children,
  };
  if (leafTypes.has(node.type) || !cursor.gotoFirstChild()) return node;
  do children.push(copyNode(cursor, leafTypes, toOriginalOffset));
  while (cursor.gotoNextSibling());
  cursor.gotoParent();
  return node;
}

/** Follows the errors down the tree, and returns the line of the innermost one. */
function errorLine(root: TreeSitterNode): number {
  let node = root;
  for (;;) {
    const { children } = node;
    let next = children.find((child) => child.hasError);
    // An error node starts with what was still valid, such as the blocks before the mistake. Those are skipped.
    if (!next && node.isError) next = children.find((child) => !["block", "body", "comment"].includes(child.type));
    if (!next) return node.startPosition.row + 1;
    node = next;
  }
}

/** Returns the offsets in `withAdditions` of the characters that were added to `text`. */
function addedOffsets(text: string, withAdditions: string): number[] {
  const added: number[] = [];
  for (let at = 0; at < withAdditions.length; at++) {
    if (withAdditions[at] !== text[at - added.length]) added.push(at);
  }
  return added;
}
