// Builds the patch operation that sets a state entry's `sensitive_attributes`, the list of the values that Terraform
// hides in its output. With `zone_id = var.zone` and a sensitive variable, that list must hold `zone_id`. An import, or
// a move to another type, leaves the path out. Terraform would plan an update only to add it, so the repair adds it
// first.
import type { Json } from "../base/json.js";

/** One step of the path to a sensitive value. */
export interface PathStep {
  /** An attribute's name, a map's key or a list's index. */
  readonly name: string | number;
  /** True for an attribute of an object. False for an element of a list or a map. */
  readonly isAttribute: boolean;
}

/** The JSON pointer to the list of sensitive values in a state entry. */
export const SENSITIVE_POINTER = "/sensitive_attributes";

/** The patch operation that sets a state entry's `sensitive_attributes`. */
export interface MarkSensitiveOperation {
  readonly op: "add";
  readonly path: string;
  readonly value: Json;
}

/**
 * Returns the operation that marks exactly these paths as sensitive. It writes each path as Terraform stores it:
 *
 *   config[0]  ->  [{ type: "get_attr", value: "config" }, { type: "index", value: { value: 0, type: "number" } }]
 */
export function markSensitiveOperation(paths: readonly (readonly PathStep[])[]): MarkSensitiveOperation {
  return { op: "add", path: SENSITIVE_POINTER, value: paths.map((path) => path.map(toStoredStep)) };
}

function toStoredStep({ name, isAttribute }: PathStep): Json {
  if (isAttribute) return { type: "get_attr", value: name };
  return { type: "index", value: { value: name, type: typeof name } };
}
