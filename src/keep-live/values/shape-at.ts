import type { Path } from "../../base/json.js";
import { childShape, type Shape } from "../../provider/shape.js";

/**
 * A shape is a type in a provider's schema, such as `{ list: { object: { ttl: "number" } } }`. This returns the shape
 * at a path inside it: "number" for `[0, "ttl"]`. It returns undefined if there is no such place, as for a name in a
 * list. Everything inside a dynamic value is dynamic.
 */
export function shapeAt(shape: Shape | undefined, [step, ...rest]: Path): Shape | undefined {
  if (step === undefined || shape === "dynamic") return shape;
  if (typeof shape !== "object") return undefined;
  const isList = "list" in shape;
  const isIndex = typeof step === "number";
  return isList === isIndex ? shapeAt(childShape(shape, step), rest) : undefined;
}
