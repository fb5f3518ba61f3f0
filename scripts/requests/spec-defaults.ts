import { isObject, type Json, type JsonObject, textOf, valueAt } from "../../src/base/json.js";
import { jsonChildren } from "../../src/provider/shape.js";
import type { Operation } from "./sdk-source.js";

const MAX_DEPTH = 12;

/**
 * The defaults in the request body of one operation of an OpenAPI document. One on which its variants disagree is left
 * out.
 */
export function specDefaults(spec: JsonObject, { method, path }: Operation): Map<string, Json> {
  const found = new Map<string, Set<string>>();
  const resolved = (node: Json | undefined): Json | undefined => {
    const reference = textOf(valueAt(node, ["$ref"]));
    return reference ? resolved(valueAt(spec, reference.split("/").slice(1))) : node;
  };
  const visit = (node: Json | undefined, names: readonly string[], depth: number): void => {
    const schema = resolved(node);
    if (!isObject(schema) || depth > MAX_DEPTH) return;
    const pattern = names.join(".");
    // Some defaults there are prose, or a quoted empty string.
    if (schema.default !== undefined && !/[ "]/.test(textOf(schema.default)))
      found.set(pattern, (found.get(pattern) ?? new Set()).add(JSON.stringify(schema.default)));
    const variants = [schema.allOf, schema.oneOf, schema.anyOf, [schema.items ?? null]].filter((list) =>
      Array.isArray(list),
    );
    for (const variant of variants.flat()) visit(variant, names, depth + 1);
    for (const [name, inner] of jsonChildren(schema.properties ?? null))
      visit(inner, [...names, String(name)], depth + 1);
  };

  for (const [specPath, item] of jsonChildren(spec.paths ?? null)) {
    if (!isSamePath(String(specPath), path)) continue;
    const body = resolved(valueAt(item, [method.toLowerCase(), "requestBody"]));
    visit(valueAt(body, ["content", "application/json", "schema"]), [], 0);
  }
  const agreed = [...found].filter(([, values]) => values.size === 1);
  return new Map(agreed.map(([pattern, values]) => [pattern, JSON.parse([...values].join()) as Json]));
}

/** The SDK has one path for what the specification lists under both accounts and zones. */
function isSamePath(specPath: string, sdkPath: string): boolean {
  const anonymous = specPath.replace(/\{\w+\}/g, "{}");
  return anonymous === sdkPath || anonymous.replace(/^\/(?:accounts|zones)\//, "/{}/") === sdkPath;
}
