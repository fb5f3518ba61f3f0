import type { Node as GrammarNode, TreeCursor } from "web-tree-sitter";
import { hclParser } from "./parser.js";
import { respell } from "./respell.js";

/** Offsets into a text. `end` is the first one outside. */
export interface Span {
  readonly start: number;
  readonly end: number;
}

export interface Node extends Span {
  readonly type: string;
  readonly children: readonly Node[];
}

/**
 * Each node costs several calls into WebAssembly, so `root` copies only one, `outline` stops at the expressions, and `whole`
 * at the strings' text.
 */
export type Depth = "root" | "outline" | "whole";

const parser = await hclParser();

/** The grammar's tree as plain objects, with offsets into `text` itself. Undefined where it is not valid HCL. */
export function parseTree(text: string, depth: Depth = "whole"): Node | undefined {
  const tree = parseOrLocate(text, depth);
  return typeof tree === "number" ? undefined : tree;
}

export function isValidHcl(text: string): boolean {
  return parseTree(text, "root") !== undefined;
}

/** As `parseTree`, but with the line of the first error for a text that is not valid. */
export function parseOrLocate(text: string, depth: Depth): Node | number {
  const tree = attempt(text, depth, (offset) => offset);
  if (typeof tree !== "number") return tree;
  const { parsed, source } = respell(text);
  const added = addedOffsets(text, source);
  // The grammar also refuses a `$` or `%` right before an escape such as `$${`.
  const plain = parsed.replace(/\$(?=\$+\$\{)|%(?=%+%\{)/g, "x");
  return attempt(plain, depth, (offset) => offset - added.filter((at) => at < offset).length);
}

/** A node and all inside it, in the order of the text. */
export function descendants(node: Node, found: Node[] = []): Node[] {
  found.push(node);
  for (const child of node.children) descendants(child, found);
  return found;
}

export function childrenOf(node: Node | undefined, ...types: string[]): Node[] {
  return node?.children.filter(({ type }) => types.includes(type)) ?? [];
}

function attempt(text: string, depth: Depth, place: (offset: number) => number): Node | number {
  const tree = parser.parse(text);
  if (!tree) return 1;
  const cursor = tree.walk();
  try {
    if (tree.rootNode.hasError) return errorLine(tree.rootNode);
    // The grammar also serves .tfvars.json files, so it takes a bare object for a file.
    const object = tree.rootNode.namedChildren.find(({ type }) => type === "object");
    return object ? object.startPosition.row + 1 : copy(cursor, LEAVES[depth], place);
  } finally {
    cursor.delete();
    tree.delete();
  }
}

const LEAVES: Readonly<Record<Depth, ReadonlySet<string>>> = {
  root: new Set(["config_file"]),
  outline: new Set(["expression", "string_lit", "identifier", "block_start", "block_end"]),
  whole: new Set(["string_lit", "identifier", "numeric_lit", "bool_lit"]),
};

function copy(cursor: TreeCursor, leaves: ReadonlySet<string>, place: (offset: number) => number): Node {
  const children: Node[] = [];
  const node = { type: cursor.nodeType, start: place(cursor.startIndex), end: place(cursor.endIndex), children };
  if (leaves.has(node.type) || !cursor.gotoFirstChild()) return node;
  do children.push(copy(cursor, leaves, place));
  while (cursor.gotoNextSibling());
  cursor.gotoParent();
  return node;
}

function errorLine(root: GrammarNode): number {
  let node = root;
  for (;;) {
    const { children } = node;
    // An error node starts with what was still well formed, such as the blocks before the fault.
    const next =
      children.find((child) => child.hasError) ??
      (node.isError ? children.find((child) => !["block", "body", "comment"].includes(child.type)) : undefined);
    if (!next) return node.startPosition.row + 1;
    node = next;
  }
}

/** Where `longer` has a character that `text` lacks. */
function addedOffsets(text: string, longer: string): number[] {
  const added: number[] = [];
  for (let at = 0; at < longer.length; at++) {
    if (longer[at] !== text[at - added.length]) added.push(at);
  }
  return added;
}
