// Reads the reference with which a child names its parent. A child is an old resource that becomes an item of its
// parent in v5, as an Access policy does in its application.
//
//   application_id = cloudflare_access_application.site[each.key].id
//   ->
//   { address: "cloudflare_access_application.site", key: "each.key", attribute: "id" }
import type { EditableModule } from "../../editable/editable-module.js";
import { nameOfStep } from "../../hcl/ast.js";
import { parseExpressionAst } from "../../hcl/parse-ast.js";
import { asReference } from "../../hcl/references.js";
import { expressionOf } from "../../hcl/syntax.js";
import type { OldBlock } from "../block/old-block.js";
import { simplifyExpression } from "./simplify-expression.js";

/** A reference to one instance of a resource or a module call, such as `TYPE.NAME[each.key].id` or `module.NAME.id`. */
export interface ParentReference {
  /** The address of the block: `TYPE.NAME` or `module.NAME`. */
  readonly address: string;
  /** The HCL of the instance's key, such as `each.key`. It is undefined if the reference has no index. */
  readonly key: string | undefined;
  /** The attribute of the resource, or the output of the module. */
  readonly attribute: string;
  /** Whether the reference is one of a list of parents that the child's `for_each` goes through. */
  readonly isFromForEachList?: boolean;
}

/**
 * Returns the references to parents in an argument of the child, such as `application_id`. There are none for a value
 * such as `"api"`.
 */
export function parentReferencesOf(child: OldBlock, argument: string): ParentReference[] {
  const { module } = child;
  const hcl = simplifyExpression(module, child.metaArgument(argument) ?? "");
  const forEach = (): string => simplifyExpression(module, child.metaArgument("for_each") ?? "");
  // With `application_id = each.value`, the parents are the elements of the child's `for_each`.
  if (/^each\.(?:key|value)$/.test(hcl)) return listedParents(module, forEach());

  // With `for_each = TYPE.NAME`, `each.value.id` means `TYPE.NAME[each.key].id`.
  const [, attribute] = /^each\.value\.(\w+)$/.exec(hcl) ?? [];
  const reference = parseParentReference(module, attribute ? `${forEach()}[each.key].${attribute}` : hcl);
  return reference ? [reference] : [];
}

/**
 * Reads a `for_each` such as `toset([TYPE.a.id, TYPE.b.id])`. Returns no parents unless every element is a reference
 * without an index.
 */
function listedParents(module: EditableModule, forEach: string): ParentReference[] {
  const [list] = expressionOf(forEach).call?.arguments ?? [];
  const { elements = [] } = expressionOf(simplifyExpression(module, list?.text ?? ""));
  const references: ParentReference[] = [];
  for (const element of elements) {
    const reference = parseParentReference(module, element.text);
    if (!reference || reference.key !== undefined) return [];
    references.push({ ...reference, isFromForEachList: true });
  }
  return references;
}

/** Returns undefined unless the expression has the form `A.B.attribute` or `A.B[key].attribute`. */
export function parseParentReference(module: EditableModule, hcl: string): ParentReference | undefined {
  const [type, name, ...rest] = asReference(parseExpressionAst(simplifyExpression(module, hcl))) ?? [];
  if (!type || !name || rest.length > 2) return undefined;
  // These names start references that have the same form, but that are not to a resource or a module call.
  if (["var", "local", "each", "data"].includes(type.text)) return undefined;

  const index = rest.length === 2 ? rest[0] : undefined;
  if (index && index.kind !== "index") return undefined;
  const lastStep = rest.at(-1);
  const attribute = lastStep && nameOfStep(lastStep);
  if (!attribute) return undefined;
  // The key is the index without its brackets, or without the dot of the older spelling `.0`.
  return { address: `${type.text}.${name.text}`, key: index?.text.replace(/^[.[]|\]$/g, ""), attribute };
}
