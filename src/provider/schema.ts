import { isObject, type Json } from "../base/json.js";
import type { Attributes, Shape } from "./shape.js";

/** Each list holds patterns, in which `*` stands for a map's key. */
export interface TypeSchema {
  readonly version: number;
  readonly attributes: Attributes;
  readonly sensitive: readonly string[];
  /** What only the provider sets. */
  readonly readOnly: readonly string[];
  /** What a configuration may set, and a plan shows as "known after apply" where it does not. */
  readonly optionalComputed: readonly string[];
  /** The collections that have no order. */
  readonly sets: readonly string[];
  readonly required: readonly string[];
  /** What a configuration writes as a nested block, and not as an attribute. */
  readonly blocks: readonly string[];
}

interface SchemaAttribute {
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

type Marks = Record<"sensitive" | "readOnly" | "optionalComputed" | "sets" | "required" | "blocks", string[]>;

export function toTypeSchema(version: number, root: SchemaBlock): TypeSchema {
  const marks: Marks = { sensitive: [], readOnly: [], optionalComputed: [], sets: [], required: [], blocks: [] };
  const nested = (block: SchemaBlock, mode: string, pattern: string): Shape => {
    if (mode === "set") marks.sets.push(pattern);
    const object = { object: attributesOf(block, mode === "map" ? `${pattern}.*.` : `${pattern}.`) };
    if (mode === "map") return { map: object };
    return mode === "list" || mode === "set" ? { list: object } : object;
  };
  const attributesOf = (block: SchemaBlock, prefix: string): Attributes => {
    const shapes: Record<string, Shape> = {};
    for (const [name, attribute] of Object.entries(block.attributes ?? {})) {
      const { type, nested_type: inner } = attribute;
      mark(marks, prefix + name, attribute);
      shapes[name] = inner ? nested(inner, inner.nesting_mode, prefix + name) : typeShape(type);
    }
    for (const [name, inner] of Object.entries(block.block_types ?? {})) {
      marks.blocks.push(prefix + name);
      shapes[name] = nested(inner.block, inner.nesting_mode, prefix + name);
    }
    return shapes;
  };
  return { version, attributes: attributesOf(root, ""), ...marks };
}

function mark(marks: Marks, pattern: string, { type, sensitive, required, optional, computed }: SchemaAttribute): void {
  if (sensitive) marks.sensitive.push(pattern);
  if (marks.readOnly.some((outer) => pattern.startsWith(`${outer}.`))) return;
  if (required) marks.required.push(pattern);
  if (computed) marks[optional ? "optionalComputed" : "readOnly"].push(pattern);
  if (Array.isArray(type) && type[0] === "set") marks.sets.push(pattern);
}

function typeShape(type: Json | undefined): Shape {
  if (type === "string" || type === "number" || type === "bool") return type;
  const [kind, inner] = Array.isArray(type) ? type : [];
  if (kind === "list" || kind === "set") return { list: typeShape(inner) };
  if (kind === "map") return { map: typeShape(inner) };
  if (kind !== "object" || !isObject(inner)) return "dynamic";
  return { object: Object.fromEntries(Object.entries(inner).map(([name, item]) => [name, typeShape(item)])) };
}
