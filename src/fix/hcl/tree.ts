import type { TreeCursor } from "web-tree-sitter";
import { hclParser } from "../../terraform/config/hcl-parser.js";
import { respell } from "../../terraform/config/respell.js";

/** Offsets into a text. `end` is the first one outside. */
export interface Span {
  readonly start: number;
  readonly end: number;
}

export interface Node extends Span {
  readonly type: string;
  readonly children: readonly Node[];
}

const parser = await hclParser();

/** The grammar's tree as plain objects, with offsets into `text` itself. Undefined where it is not valid HCL. */
export function parseTree(text: string): Node | undefined {
  const tree = attempt(text, (offset) => offset);
  if (tree) return tree;
  const { parsed, source } = respell(text);
  const added = addedOffsets(text, source);
  // The grammar also refuses a `$` or `%` right before an escape such as `$${`.
  const plain = parsed.replace(/\$(?=\$+\$\{)|%(?=%+%\{)/g, "x");
  return attempt(plain, (offset) => offset - added.filter((at) => at < offset).length);
}

/** A node and all inside it, in the order of the text. */
export function* descendants(node: Node): Generator<Node> {
  yield node;
  for (const child of node.children) yield* descendants(child);
}

export function childrenOf(node: Node | undefined, ...types: string[]): Node[] {
  return node?.children.filter(({ type }) => types.includes(type)) ?? [];
}

function attempt(text: string, place: (offset: number) => number): Node | undefined {
  const tree = parser.parse(text);
  if (!tree) return undefined;
  const cursor = tree.walk();
  try {
    return tree.rootNode.hasError ? undefined : copy(cursor, place);
  } finally {
    cursor.delete();
    tree.delete();
  }
}

function copy(cursor: TreeCursor, place: (offset: number) => number): Node {
  const children: Node[] = [];
  const node = { type: cursor.nodeType, start: place(cursor.startIndex), end: place(cursor.endIndex), children };
  if (!cursor.gotoFirstChild()) return node;
  do children.push(copy(cursor, place));
  while (cursor.gotoNextSibling());
  cursor.gotoParent();
  return node;
}

/** Where `longer` has a character that `text` lacks. */
function addedOffsets(text: string, longer: string): number[] {
  const added: number[] = [];
  for (let at = 0; at < longer.length; at++) {
    if (longer[at] !== text[at - added.length]) added.push(at);
  }
  return added;
}
