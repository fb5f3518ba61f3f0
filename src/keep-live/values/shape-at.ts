import type { Path } from "../../base/json.js";
import { childShape, type Shape } from "../../provider/shape.js";

/** Undefined where a shape has no such place. All that lies in a dynamic value is dynamic. */
export function shapeAt(shape: Shape | undefined, [step, ...rest]: Path): Shape | undefined {
  if (step === undefined || shape === "dynamic") return shape;
  if (typeof shape !== "object") return undefined;
  const isList = "list" in shape;
  return isList === (typeof step === "number") ? shapeAt(childShape(shape, step), rest) : undefined;
}
