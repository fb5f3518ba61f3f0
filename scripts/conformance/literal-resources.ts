import type { Node } from "web-tree-sitter";
import type { Json, JsonObject } from "../../src/base/json.js";
import { hclParser } from "../../src/hcl/parser.js";
import { unquoteHcl } from "../../src/state/hcl-string.js";

export interface LiteralResource {
  readonly type: string;
  readonly name: string;
  readonly attributes: JsonObject;
}

/** The resources of a generated configuration, which holds nothing but literal values and `jsonencode`. */
export async function literalResources(text: string): Promise<LiteralResource[]> {
  const tree = (await hclParser()).parse(text);
  const blocks = childrenOf(childrenOf(tree?.rootNode, "body")[0], "block");
  const resources = blocks
    .filter((block) => block.firstChild?.text === "resource")
    .map((block) => {
      const [type = "", name = ""] = childrenOf(block, "string_lit").map((label) => label.text.slice(1, -1));
      return { type, name, attributes: objectOf(childrenOf(childrenOf(block, "body")[0], "attribute")) };
    });
  tree?.delete();
  return resources;
}

function childrenOf(node: Node | undefined, type: string): Node[] {
  return node?.namedChildren.filter((child) => child.type === type) ?? [];
}

function objectOf(members: readonly Node[]): JsonObject {
  return Object.fromEntries(
    members.map((member) => [member.firstNamedChild?.text.replaceAll('"', "") ?? "", valueOf(member.lastNamedChild)]),
  );
}

function valueOf(node: Node | null): Json {
  if (!node) return null;
  if (node.type === "object") return objectOf(childrenOf(node, "object_elem"));
  if (node.type === "tuple") return childrenOf(node, "expression").map(valueOf);
  if (node.type === "function_call") return JSON.stringify(valueOf(node.lastNamedChild));
  if (node.text.startsWith('"')) return unquoteHcl(node.text) ?? node.text;
  if (/^(?:true|false|null|-?[\d.]+)$/.test(node.text)) return JSON.parse(node.text) as Json;
  return valueOf(node.firstNamedChild);
}
