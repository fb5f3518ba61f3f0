import { isObject, type Json, type JsonObject } from "../../src/base/json.js";
import type { AttributeShapes, Shape } from "../../src/provider/shape.js";

/** Makes a string for an attribute. Upgraders parse some strings, so one kind of text does not suit them all. */
export type Text = (pattern: string) => string;

export const TEXTS: readonly [Text, ...Text[]] = [
  (pattern) => `sample-${pattern}`,
  () => "2025-03-01T12:00:00Z",
  () => "1",
  () => "{}",
  () => "30s",
];

/** The attributes one level inside a shape, through any lists and maps. */
export function innerAttributes(shape: Shape): AttributeShapes {
  if (typeof shape === "string") return {};
  return "object" in shape ? shape.object : innerAttributes("list" in shape ? shape.list : shape.map);
}

export function blank(attributes: AttributeShapes): JsonObject {
  return Object.fromEntries(Object.keys(attributes).map((name) => [name, null]));
}

/**
 * A value with one element in each collection. `inside` gives the innermost objects; without it they are filled too.
 */
export function sample(shape: Shape, pattern: string, text: Text, inside?: JsonObject): Json {
  if (shape === "string") return text(pattern);
  if (shape === "number") return 1;
  if (shape === "bool") return true;
  if (shape === "dynamic") return { type: "string", value: text(pattern) };
  if ("list" in shape) return [sample(shape.list, pattern, text, inside)];
  if ("map" in shape) return { key: sample(shape.map, pattern, text, inside) };
  return (
    inside ??
    Object.fromEntries(
      Object.entries(shape.object).map(([name, inner]) => [name, sample(inner, `${pattern}.${name}`, text)]),
    )
  );
}

/** A copy with the attribute at `names` made by `make`, inside parents that hold nothing else. */
export function withAttribute(
  base: JsonObject,
  attributes: AttributeShapes,
  names: readonly string[],
  make: (shape: Shape) => Json,
): JsonObject {
  const [name = "", ...rest] = names;
  const shape = attributes[name] ?? "string";
  if (rest.length === 0) return { ...base, [name]: make(shape) };
  const inner = innerAttributes(shape);
  return { ...base, [name]: sample(shape, name, TEXTS[0], withAttribute(blank(inner), inner, rest, make)) };
}

/** A copy without the attributes that match one of the dotted patterns. */
export function without(value: Json, patterns: ReadonlySet<string>, prefix = ""): Json {
  if (Array.isArray(value)) return value.map((item) => without(item, patterns, prefix));
  if (!isObject(value)) return value;
  const kept = Object.entries(value).filter(([name]) => !patterns.has(prefix + name));
  return Object.fromEntries(kept.map(([name, item]) => [name, without(item, patterns, `${prefix}${name}.`)]));
}
