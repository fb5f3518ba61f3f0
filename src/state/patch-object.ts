// Applies a JSON Patch (RFC 6902) to one state entry. Its pointers start at the entry, as in `/attributes/ttl` and
// `/schema_version`. A `test` operation in a patch is called a guard.
import jsonpatch, { type Operation } from "fast-json-patch";
import { isObject, type JsonObject, type Path } from "../base/json.js";
import type { StoredObject } from "./state.js";

export type { Operation };

/** Returns the JSON pointer for an attribute's path: `["rules", 0, "action"]` becomes `/attributes/rules/0/action`. */
export function attributePointer(path: Path): string {
  return ["/attributes", ...path.map((step) => jsonpatch.escapePathComponent(String(step)))].join("/");
}

/** Reverses `attributePointer`: `/attributes/rules/0/action` becomes `["rules", 0, "action"]`. */
export function attributePath(pointer: string): Path {
  const steps = pointer.replace(/^\/(?:attributes\/)?/, "").split("/");
  return steps.map((step) => (/^\d+$/.test(step) ? Number(step) : step.replaceAll("~1", "/").replaceAll("~0", "~")));
}

/**
 * Applies a patch to a state entry in place. Returns false if a guard or another operation fails. The entry is then
 * left with the earlier operations applied.
 */
export function applyOperations(entry: object, operations: readonly Operation[]): boolean {
  try {
    // The library's errors quote the whole entry with its secrets, so none is passed on.
    jsonpatch.applyPatch(entry, structuredClone(operations), true);
    return true;
  } catch {
    return false;
  }
}

/** Returns a patched copy of a stored object, or undefined if the patch does not apply to it. */
export function patchObject(object: StoredObject, operations: readonly Operation[]): StoredObject | undefined {
  const entry: JsonObject = { schema_version: object.schemaVersion, attributes: structuredClone(object.attributes) };
  if (!applyOperations(entry, operations)) return undefined;
  const { schema_version: schemaVersion, attributes } = entry;
  if (typeof schemaVersion !== "number" || !isObject(attributes)) return undefined;
  return { ...object, schemaVersion, attributes };
}
