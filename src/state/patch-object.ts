import jsonpatch, { type Operation } from "fast-json-patch";
import { isObject, type JsonObject, type Path } from "../base/json.js";
import type { StoredObject } from "./state.js";

export type { Operation };

/** A patch's paths start at the instance's entry in the state file. */
export function attributePointer(path: Path): string {
  return ["/attributes", ...path.map((step) => jsonpatch.escapePathComponent(String(step)))].join("/");
}

/** The reverse of `attributePointer`. */
export function attributePath(pointer: string): Path {
  const steps = pointer.replace(/^\/(?:attributes\/)?/, "").split("/");
  return steps.map((step) => (/^\d+$/.test(step) ? Number(step) : step.replaceAll("~1", "/").replaceAll("~0", "~")));
}

/** Applies a patch to an entry in place. False, with the entry half-patched, where a guard or an operation fails. */
export function applyOperations(entry: object, operations: readonly Operation[]): boolean {
  try {
    // The library's errors quote the document, secrets included, so none is passed on.
    jsonpatch.applyPatch(entry, structuredClone(operations), true);
    return true;
  } catch {
    return false;
  }
}

/** A patched copy, or undefined where the patch does not apply. */
export function patchObject(object: StoredObject, operations: readonly Operation[]): StoredObject | undefined {
  const entry: JsonObject = { schema_version: object.schemaVersion, attributes: structuredClone(object.attributes) };
  if (!applyOperations(entry, operations)) return undefined;
  const { schema_version: schemaVersion, attributes } = entry;
  return typeof schemaVersion === "number" && isObject(attributes)
    ? { ...object, schemaVersion, attributes }
    : undefined;
}
