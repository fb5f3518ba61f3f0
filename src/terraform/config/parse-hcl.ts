import { type Node, Parser } from "web-tree-sitter";
import { unquoteHcl } from "../../state/hcl-string.js";
import { type Block, invalidConfiguration } from "./block.js";
import { hclParser } from "./hcl-parser.js";
import { respell } from "./respell.js";

/** The attributes that tfmend looks at. Visiting a node costs a call into WebAssembly, so no other value is read. */
const VALUED = new Set(["from", "to", "source", "version", "destroy"]);

/** The top-level blocks of a file in HCL's native syntax. After an error the grammar drops blocks, so it is all or none. */
export async function parseHcl(text: string, file: string): Promise<Block[]> {
  const parser = await hclParser();
  const first = attempt(parser, { parsed: text, source: text }, file);
  const result = typeof first === "number" ? attempt(parser, respell(text), file) : first;
  if (typeof result === "number") throw invalidConfiguration({ file, line: result });
  return result;
}

/** The blocks, or the line of the first error. */
function attempt(parser: Parser, { parsed, source }: ReturnType<typeof respell>, file: string): Block[] | number {
  const tree = parser.parse(parsed);
  if (!tree) return 1;
  try {
    const root = tree.rootNode;
    if (root.hasError) return errorLine(root);
    // The grammar also serves .tfvars.json files, so it takes a bare object for a file.
    const [object] = childrenOfType(root, "object");
    if (object) return lineOf(object);
    return childrenOfType(root, "body")
      .flatMap((body) => childrenOfType(body, "block"))
      .map((node) => toBlock(node, source, file, true));
  } finally {
    tree.delete();
  }
}

function errorLine(root: Node): number {
  let node = root;
  for (;;) {
    const { children } = node;
    // An error node starts with what was still well formed, such as the blocks before the fault.
    const next =
      children.find((child) => child.hasError) ??
      (node.isError ? children.find((child) => !["block", "body", "comment"].includes(child.type)) : undefined);
    if (!next) return lineOf(node);
    node = next;
  }
}

function toBlock(node: Node, source: string, file: string, isTopLevel: boolean): Block {
  const children = node.namedChildren;
  const [type = "", ...labels] = children
    .filter((child) => child.type === "identifier" || child.type === "string_lit")
    .map((child) => unquoted(textOf(child, source)));
  const attributes = new Map<string, string>();
  const blocks: Block[] = [];
  for (const item of children.find((child) => child.type === "body")?.namedChildren ?? []) {
    const nameNode = item.firstChild;
    const name = nameNode ? textOf(nameNode, source) : "";
    if (item.type === "attribute" && type === "locals")
      addLocal(attributes, name, childrenOfType(item, "expression")[0], source);
    else if (item.type === "attribute") attributes.set(name, VALUED.has(name) ? valueOf(item, source) : "");
    else if (isTopLevel && type === "removed" && item.type === "block") blocks.push(toBlock(item, source, file, false));
  }
  return { type, labels, attributes, blocks, file, line: lineOf(node) };
}

/** The source of a local value, spaces and all. Each member of an object has its own entry, as `name.member`. */
function addLocal(
  locals: Map<string, string>,
  name: string,
  expression: Node | null | undefined,
  source: string,
): void {
  if (!expression) return;
  const object = expression.namedChildCount === 1 ? expression.firstNamedChild?.firstNamedChild : undefined;
  if (object?.type !== "object") {
    locals.set(name, textOf(expression, source));
    return;
  }
  for (const member of childrenOfType(object, "object_elem")) {
    const key = member.childForFieldName("key");
    if (key) addLocal(locals, `${name}.${unquoted(textOf(key, source))}`, member.childForFieldName("val"), source);
  }
}

function valueOf(attribute: Node, source: string): string {
  const [expression] = childrenOfType(attribute, "expression");
  const text = expression ? textOf(expression, source) : "";
  return unquoted(text.replace(/("(?:[^"\\\n]|\\.)*")|\s+|(?:#|\/\/).*|\/\*[^]*?\*\//g, "$1"));
}

function unquoted(text: string): string {
  return (/^"(?:[^"\\]|\\.)*"$/.test(text) ? unquoteHcl(text) : undefined) ?? text;
}

function childrenOfType(node: Node, type: string): Node[] {
  return node.namedChildren.filter((child) => child.type === type);
}

function textOf(node: Node, source: string): string {
  return source.slice(node.startIndex, node.endIndex);
}

function lineOf(node: Node): number {
  return node.startPosition.row + 1;
}
