import { formatPath, isObject, type Json, type JsonObject, type Path } from "../base/json.js";

/** An attribute's type, as far as it decides whether stored JSON can be decoded. A set is a list here. */
export type Shape =
  "string" | "number" | "bool" | "dynamic" | { list: Shape } | { map: Shape } | { object: Attributes };
export type Attributes = Readonly<Record<string, Shape>>;

export interface Mismatch {
  readonly path: Path;
  readonly expected: string;
  readonly got: string;
}

export interface Problems {
  readonly mismatches: Mismatch[];
  /** Stored attributes that the shape does not have. */
  readonly unsupported: Path[];
}

export function attributeShape(attributes: Attributes, name: string): Shape | undefined {
  const shape: unknown = attributes[name];
  // What every object inherits is a function, apart from __proto__.
  return typeof shape === "function" || name === "__proto__" ? undefined : (shape as Shape | undefined);
}

/** Every place where stored attributes depart from a shape. A provider stops at the first. */
export function findProblems(stored: JsonObject, attributes: Attributes): Problems {
  const walk: Walk = { path: [], mismatches: [], unsupported: [] };
  visitInside(stored, { object: attributes }, walk);
  return { mismatches: walk.mismatches, unsupported: walk.unsupported };
}

/** The problems so far, and the place that is being visited. */
interface Walk extends Problems {
  readonly path: (string | number)[];
}

function visitInside(value: Json, shape: Exclude<Shape, string>, walk: Walk): void {
  if (Array.isArray(value)) {
    for (let index = 0; index < value.length; index++)
      visit(index, value[index] ?? null, childShape(shape, index), walk);
  } else if (isObject(value)) {
    const attributes = "object" in shape ? shape.object : undefined;
    for (const key in value) {
      const item = value[key] ?? null;
      const inner = attributes ? attributeShape(attributes, key) : childShape(shape, key);
      if (inner === undefined || !isPlainlyRight(item, inner)) visit(key, item, inner, walk);
    }
  }
}

/** Nearly all values are one of these, and this runs for every value of every instance. */
function isPlainlyRight(value: Json, shape: Shape): boolean {
  if (typeof value === "string") return shape === "string";
  if (typeof value === "boolean") return shape === "bool";
  if (typeof value === "number") return shape === "number";
  return value === null;
}

function visit(step: string | number, value: Json, shape: Shape | undefined, walk: Walk): void {
  const { path } = walk;
  if (shape === undefined) {
    walk.unsupported.push([...path, step]);
  } else if (value !== null && !fits(value, shape)) {
    walk.mismatches.push({ path: [...path, step], expected: expectedKind(shape), got: kindOf(value) });
  } else if (typeof shape !== "string") {
    path.push(step);
    visitInside(value, shape, walk);
    path.pop();
  }
}

/** Drops the attributes that a shape lacks, at every depth, as Terraform does when the schema versions are equal. */
export function dropUnsupported(stored: JsonObject, attributes: Attributes): JsonObject {
  const keep = (value: Json, shape: Shape): Json => {
    if (value === null || typeof shape === "string" || !fits(value, shape)) return value;
    const kept = children(value).flatMap(([step, item]): [string | number, Json][] => {
      const inner = childShape(shape, step);
      return inner ? [[step, keep(item, inner)]] : [];
    });
    return Array.isArray(value) ? kept.map(([, item]) => item) : Object.fromEntries(kept);
  };
  return keep(stored, { object: attributes }) as JsonObject;
}

export function describeMismatch({ path, expected, got }: Mismatch): string {
  return `${formatPath(path)}: expected ${expected}, got ${got}`;
}

/** Whether the decoder takes this value for this shape, leaving aside what is inside it. It converts scalars where it can. */
export function fits(value: Json, shape: Shape): boolean {
  if (typeof shape !== "string") return "list" in shape ? Array.isArray(value) : isObject(value);
  if (shape === "string") return typeof value !== "object";
  if (shape === "number")
    return typeof value === "number" || (typeof value === "string" && /^[-+]?\.?\d[\d.eE+-]*$/.test(value));
  if (shape === "bool") return typeof value !== "object" && /^(?:true|false|0|1)$/.test(String(value));
  return isObject(value) && "type" in value;
}

export function children(value: Json): [string | number, Json][] {
  if (Array.isArray(value)) return [...value.entries()];
  return isObject(value) ? Object.entries(value) : [];
}

/** The shape that a dotted pattern names. Lists on the way are walked through. */
export function shapeOfPattern(attributes: Attributes, pattern: string): Shape | undefined {
  return pattern.split(".").reduce<Shape | undefined>(
    (shape, name) => {
      const holder = typeof shape === "object" && "list" in shape ? shape.list : shape;
      return typeof holder === "object" ? childShape(holder, name) : undefined;
    },
    { object: attributes },
  );
}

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
