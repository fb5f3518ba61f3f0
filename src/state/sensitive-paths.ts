import type { Json } from "../base/json.js";

/** One step of a path, and whether it names an attribute of an object or an element of a list or a map. */
export interface PathStep {
  readonly name: string | number;
  readonly isAttribute: boolean;
}

/** Where an instance's entry lists its sensitive values. */
export const SENSITIVE_POINTER = "/sensitive_attributes";

/** The operation of a patch that lists them. */
export interface Marking {
  readonly op: "add";
  readonly path: string;
  readonly value: Json;
}

/** The operation that gives an entry these sensitive values, spelled as Terraform stores them. */
export function markingOperation(paths: readonly (readonly PathStep[])[]): Marking {
  return { op: "add", path: SENSITIVE_POINTER, value: paths.map((path) => path.map(asStored)) };
}

function asStored({ name, isAttribute }: PathStep): Json {
  if (isAttribute) return { type: "get_attr", value: name };
  return { type: "index", value: { value: name, type: typeof name } };
}
