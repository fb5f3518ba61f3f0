// A repair edits a state entry with a JSON Patch (RFC 6902), if the target provider cannot read the entry as it is.
// This file applies such a patch. For example, this one marks a ruleset as written by a later v4 release:
//
//   [{ op: "test", path: "/schema_version", value: 0 }, { op: "replace", path: "/schema_version", value: 1 }]
//
// An entry is one item of a resource's `instances` in the state file, and a patch's pointers start there. A
// `StoredObject` is tfmend's parsed, read-only form of an entry. The analysis patches that form, to try a patch before
// it is chosen.
import jsonpatch, { type Operation } from "fast-json-patch";
import { isObject, type JsonObject, type Path } from "../base/json.js";
import type { StoredObject } from "./state.js";

export type { Operation };

/** Returns the JSON pointer for an attribute's path: `["rules", 0, "action"]` becomes `/attributes/rules/0/action`. */
export function attributePointer(path: Path): string {
  return ["/attributes", ...path.map((step) => jsonpatch.escapePathComponent(String(step)))].join("/");
}

/**
 * Reverses `attributePointer`: `/attributes/rules/0/action` becomes `["rules", 0, "action"]`. The prefix `attributes/`
 * is optional, because a patch can also point at another field: `/schema_version` becomes `["schema_version"]`.
 */
export function attributePath(pointer: string): Path {
  const steps = pointer.replace(/^\/(?:attributes\/)?/, "").split("/");
  // A JSON pointer writes "/" inside a name as `~1`, and "~" as `~0`.
  return steps.map((step) => (/^\d+$/.test(step) ? Number(step) : step.replaceAll("~1", "/").replaceAll("~0", "~")));
}

/**
 * Applies a patch to an entry in place. Returns false if an operation fails, such as a `test` that finds another value.
 * The entry is then left with the earlier operations applied.
 */
export function applyOperations(entry: object, operations: readonly Operation[]): boolean {
  try {
    // The operations are cloned, because the library puts their values into the entry, where a later one may edit them.
    const validatesOperations = true;
    jsonpatch.applyPatch(entry, structuredClone(operations), validatesOperations);
    return true;
  } catch {
    // The library's errors quote the whole entry with its secrets, so none is passed on.
    return false;
  }
}

/**
 * Returns a patched copy of a `StoredObject`, or undefined if the patch does not apply. The object is first put back
 * into the form of an entry, because that is what the patch's pointers refer to.
 */
export function patchObject(object: StoredObject, operations: readonly Operation[]): StoredObject | undefined {
  const entry: JsonObject = { schema_version: object.schemaVersion, attributes: structuredClone(object.attributes) };
  if (!applyOperations(entry, operations)) return undefined;
  const { schema_version: schemaVersion, attributes } = entry;
  if (typeof schemaVersion !== "number" || !isObject(attributes)) return undefined;
  return { ...object, schemaVersion, attributes };
}
