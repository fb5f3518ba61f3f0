// Checks the JSON of a state entry against a schema, as a provider's decoder would, to say why the provider cannot read
// the entry. For example, v4 stores a nested block as a list with one element, and v5's schema has an object there:
//
//   stored: { "data": [{ "port": 443 }] }    schema: { data: { object: { port: "number" } } }
//   ->
//   data: expected object, got array
import { formatPath, isObject, type Json, type JsonObject, type Path } from "../base/json.js";

/**
 * An attribute's type, with only what decides whether stored JSON can be decoded. A set counts as a list, and "dynamic"
 * is an attribute that takes a value of any type.
 */
export type Shape =
  "string" | "number" | "bool" | "dynamic" | { list: Shape } | { map: Shape } | { object: AttributeShapes };

/** The shape of each attribute of an object, by name. */
export type AttributeShapes = Readonly<Record<string, Shape>>;

/** A stored value of the wrong kind, such as an array where the schema has an object. */
export interface ShapeMismatch {
  readonly path: Path;
  readonly expected: string;
  readonly got: string;
}

export interface ShapeProblems {
  readonly mismatches: ShapeMismatch[];
  /** The stored attributes that the schema lacks. */
  readonly unsupported: Path[];
}

/** Returns the shape of the attribute `name`, or undefined if there is no such attribute. */
export function attributeShape(attributes: AttributeShapes, name: string): Shape | undefined {
  const shape: unknown = attributes[name];
  // A name such as "constructor" finds a member that every object inherits. Those are all functions, except __proto__.
  return typeof shape === "function" || name === "__proto__" ? undefined : (shape as Shape | undefined);
}

/** Returns every place where stored attributes do not fit their shapes. A provider reports only the first. */
export function findShapeProblems(stored: JsonObject, attributes: AttributeShapes): ShapeProblems {
  const search: ProblemSearch = { path: [], mismatches: [], unsupported: [] };
  checkChildren(stored, { object: attributes }, search);
  return { mismatches: search.mismatches, unsupported: search.unsupported };
}

/** The problems that have been found so far, and the path of the collection that is being checked. */
interface ProblemSearch extends ShapeProblems {
  readonly path: (string | number)[];
}

/** Checks each element or attribute of a collection, and adds the problems to `search`. */
function checkChildren(value: Json, shape: Exclude<Shape, string>, search: ProblemSearch): void {
  if (Array.isArray(value)) {
    for (let index = 0; index < value.length; index++)
      checkChild(index, value[index] ?? null, childShape(shape, index), search);
  } else if (isObject(value)) {
    const attributes = "object" in shape ? shape.object : undefined;
    for (const key in value) {
      const item = value[key] ?? null;
      const itemShape = attributes ? attributeShape(attributes, key) : childShape(shape, key);
      if (itemShape === undefined || !isNullOrMatchingScalar(item, itemShape)) checkChild(key, item, itemShape, search);
    }
  }
}

/** This shortcut runs for every value of every instance. Nearly all values pass it, and need no further check. */
function isNullOrMatchingScalar(value: Json, shape: Shape): boolean {
  if (typeof value === "string") return shape === "string";
  if (typeof value === "boolean") return shape === "bool";
  if (typeof value === "number") return shape === "number";
  return value === null;
}

/** Checks one value at the index or key `step`. `shape` is undefined if the schema has no such attribute. */
function checkChild(step: string | number, value: Json, shape: Shape | undefined, search: ProblemSearch): void {
  const { path } = search;
  if (shape === undefined) {
    search.unsupported.push([...path, step]);
  } else if (value !== null && !fitsShape(value, shape)) {
    search.mismatches.push({ path: [...path, step], expected: expectedKind(shape), got: kindOf(value) });
  } else if (typeof shape !== "string") {
    path.push(step);
    checkChildren(value, shape, search);
    path.pop();
  }
}

/**
 * Drops the attributes that a schema lacks, at every depth, as Terraform does when the schema versions are equal.
 *
 *   { "name": "www", "hostname": "www.example.com" }, with a schema that has only `name`
 *   ->
 *   { "name": "www" }
 */
export function dropUnsupported(stored: JsonObject, attributes: AttributeShapes): JsonObject {
  return keepSupported(stored, { object: attributes }) as JsonObject;
}

function keepSupported(value: Json, shape: Shape): Json {
  // A value of the wrong kind is left as it is, so that the provider still reports it.
  if (value === null || typeof shape === "string" || !fitsShape(value, shape)) return value;
  const kept: [string | number, Json][] = [];
  for (const [step, item] of jsonChildren(value)) {
    const itemShape = childShape(shape, step);
    if (itemShape) kept.push([step, keepSupported(item, itemShape)]);
  }
  return Array.isArray(value) ? kept.map(([, item]) => item) : Object.fromEntries(kept);
}

export function describeMismatch({ path, expected, got }: ShapeMismatch): string {
  return `${formatPath(path)}: expected ${expected}, got ${got}`;
}

/**
 * Whether the provider's decoder accepts a value for a shape. What is inside a collection is not checked. The decoder
 * converts scalars if it can, so "12" fits a number and "true" fits a bool.
 */
export function fitsShape(value: Json, shape: Shape): boolean {
  if (typeof shape !== "string") return "list" in shape ? Array.isArray(value) : isObject(value);
  if (shape === "string") return typeof value !== "object";
  if (shape === "number")
    // A string fits if it looks like a number, such as "12", "-.5" or "1e3".
    return typeof value === "number" || (typeof value === "string" && /^[-+]?\.?\d[\d.eE+-]*$/.test(value));
  if (shape === "bool") return typeof value !== "object" && /^(?:true|false|0|1)$/.test(String(value));
  // The state stores a dynamic value together with its type: `{ "value": "on", "type": "string" }`.
  return isObject(value) && "type" in value;
}

/**
 * Returns the elements of an array with their indexes, or the members of an object with their keys. A scalar has none.
 */
export function jsonChildren(value: Json): [string | number, Json][] {
  if (Array.isArray(value)) return [...value.entries()];
  return isObject(value) ? Object.entries(value) : [];
}

/**
 * Returns the shape that a dotted pattern names. A pattern has no indexes: `rules.action` is in each element of
 * `rules`.
 */
export function shapeOfPattern(attributes: AttributeShapes, pattern: string): Shape | undefined {
  let shape: Shape | undefined = { object: attributes };
  for (const name of pattern.split(".")) {
    if (typeof shape === "object" && "list" in shape) shape = shape.list;
    if (typeof shape !== "object") return undefined;
    shape = childShape(shape, name);
  }
  return shape;
}

/** Returns the shape of an object's attribute, a list's element or a map's value. */
export function childShape(shape: Exclude<Shape, string>, step: string | number): Shape | undefined {
  if ("object" in shape) return attributeShape(shape.object, String(step));
  return "list" in shape ? shape.list : shape.map;
}

function expectedKind(shape: Shape): string {
  if (typeof shape === "string") return shape === "dynamic" ? "object" : shape;
  return "list" in shape ? "array" : "object";
}

function kindOf(value: Json): string {
  if (Array.isArray(value)) return "array";
  return typeof value === "boolean" ? "bool" : typeof value;
}
