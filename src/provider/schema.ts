// A provider's schemas, reduced to what tfmend needs: the type of each attribute, which tfmend calls its shape, and
// flat lists of the attributes that are sensitive, required and so on. The catalogs in playbooks/catalogs/ store
// schemas in this form.
//
//   { attributes: { tags: { type: ["set", "string"], optional: true, computed: true } } }
//   ->
//   { attributes: { tags: { list: "string" } }, optionalComputed: ["tags"], sets: ["tags"], ... }
import { isObject, type Json } from "../base/json.js";
import type { AttributeShapes, Shape } from "./shape.js";

/**
 * The schema of a resource type, a data source or the `provider` block. Each list names attributes by dotted patterns,
 * such as `config.client_secret`. A pattern has no list indexes, and `*` means any key of a map.
 */
export interface TypeSchema {
  /** The schema version, which Terraform stores with each state entry. */
  readonly version: number;
  readonly attributes: AttributeShapes;
  readonly sensitive: readonly string[];
  /** The attributes that only the provider sets. The attributes inside such an attribute are not listed. */
  readonly readOnly: readonly string[];
  /**
   * The attributes that a configuration may set. If the configuration leaves one out, the provider fills it in, and a
   * Terraform plan can show it as "known after apply".
   */
  readonly optionalComputed: readonly string[];
  /** The collections that have no order. */
  readonly sets: readonly string[];
  readonly required: readonly string[];
  /**
   * The names that a configuration writes as nested blocks (`rules { ... }`), and not as arguments (`rules = [...]`).
   */
  readonly blocks: readonly string[];
}

export interface SchemaAttribute {
  type?: Json;
  nested_type?: SchemaBlock & { nesting_mode: string };
  sensitive?: boolean;
  required?: boolean;
  optional?: boolean;
  computed?: boolean;
}

/** A block as `terraform providers schema -json` prints it. */
export interface SchemaBlock {
  attributes?: Record<string, SchemaAttribute>;
  block_types?: Record<string, { block: SchemaBlock; nesting_mode: string }>;
}

/** The lists of a `TypeSchema`, while they are being filled. */
type PatternLists = Record<"sensitive" | "readOnly" | "optionalComputed" | "sets" | "required" | "blocks", string[]>;

/** Converts a schema from Terraform's form to the shapes of its attributes and flat lists of patterns. */
export function toTypeSchema(version: number, root: SchemaBlock): TypeSchema {
  const lists: PatternLists = { sensitive: [], readOnly: [], optionalComputed: [], sets: [], required: [], blocks: [] };
  const attributes = readBlock(root, "", lists);
  return { version, attributes, ...lists };
}

/** Returns the shapes of a block's attributes and nested blocks, and adds their patterns to `lists`. */
function readBlock(block: SchemaBlock, prefix: string, lists: PatternLists): AttributeShapes {
  const shapes: Record<string, Shape> = {};
  for (const [name, attribute] of Object.entries(block.attributes ?? {})) {
    const { type, nested_type: nested } = attribute;
    addToLists(lists, prefix + name, attribute);
    shapes[name] = nested ? readNestedBlock(nested, nested.nesting_mode, prefix + name, lists) : shapeOfType(type);
  }
  for (const [name, nested] of Object.entries(block.block_types ?? {})) {
    lists.blocks.push(prefix + name);
    shapes[name] = readNestedBlock(nested.block, nested.nesting_mode, prefix + name, lists);
  }
  return shapes;
}

/** Returns the shape of a nested block or a nested attribute, and adds the patterns inside it to `lists`. */
function readNestedBlock(block: SchemaBlock, nestingMode: string, pattern: string, lists: PatternLists): Shape {
  if (nestingMode === "map") return { map: { object: readBlock(block, `${pattern}.*.`, lists) } };
  if (nestingMode === "set") lists.sets.push(pattern);
  const element = { object: readBlock(block, `${pattern}.`, lists) };
  return nestingMode === "list" || nestingMode === "set" ? { list: element } : element;
}

function addToLists(lists: PatternLists, pattern: string, attribute: SchemaAttribute): void {
  const { type, sensitive, required, optional, computed } = attribute;
  if (sensitive) lists.sensitive.push(pattern);
  // A configuration can set nothing inside a read-only attribute, so only its sensitive parts are of interest.
  const isInsideReadOnly = lists.readOnly.some((outer) => pattern.startsWith(`${outer}.`));
  if (isInsideReadOnly) return;
  if (required) lists.required.push(pattern);
  if (computed && optional) lists.optionalComputed.push(pattern);
  if (computed && !optional) lists.readOnly.push(pattern);
  if (Array.isArray(type) && type[0] === "set") lists.sets.push(pattern);
}

/** Converts a Terraform type in its JSON form: `["set", "string"]` becomes `{ list: "string" }`. */
function shapeOfType(type: Json | undefined): Shape {
  if (type === "string" || type === "number" || type === "bool") return type;
  const [kind, inner] = Array.isArray(type) ? type : [];
  if (kind === "list" || kind === "set") return { list: shapeOfType(inner) };
  if (kind === "map") return { map: shapeOfType(inner) };
  if (kind !== "object" || !isObject(inner)) return "dynamic";
  return { object: Object.fromEntries(Object.entries(inner).map(([name, item]) => [name, shapeOfType(item)])) };
}
