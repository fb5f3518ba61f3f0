import type { Path } from "../../base/json.js";
import { childShape, type Shape } from "../../provider/shape.js";

/**
 * Returns the type that a schema has at a path such as `["rules", 0, "ttl"]`, or undefined if it has no such place.
 * Everything inside a dynamic value is dynamic.
 */
export function shapeAt(shape: Shape | undefined, [step, ...rest]: Path): Shape | undefined {
  if (step === undefined || shape === "dynamic") return shape;
  if (typeof shape !== "object") return undefined;
  const isList = "list" in shape;
  const isIndex = typeof step === "number";
  return isList === isIndex ? shapeAt(childShape(shape, step), rest) : undefined;
}
