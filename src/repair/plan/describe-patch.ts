// Describes the JSON Patch of one state entry as lines of a diff, for REVIEW.md. Any string in the state may be a
// secret, so it appears as "...". A value that the patch itself spells out is shown, unless it is an object.
//
//   { "op": "move", "from": "/attributes/secret", "path": "/attributes/tunnel_secret" }
//   -> before: secret = "..."   after: tunnel_secret = "..."
import { formatPath, isObject, type Json, valueAt } from "../../base/json.js";
import { MASK } from "../../base/text/redact.js";
import type { PatchOperation } from "../../playbook-schema/playbook-schema.js";
import { attributePath, patchObject } from "../../state/patch-object.js";
import { SENSITIVE_POINTER } from "../../state/sensitive-paths.js";
import type { StoredObject } from "../../state/state.js";
import type { StepOf } from "../repair.js";

/** Returns a line before and a line after for each operation that changes something. */
export function describePatch(object: StoredObject, operations: readonly PatchOperation[]): StepOf<"patch">["changes"] {
  const changes: StepOf<"patch">["changes"] = [];
  let current = object;
  for (const operation of operations) {
    if (operation.op === "test") continue;
    // This operation sets the entry's list of sensitive values, which is not among its attributes.
    if (operation.path === SENSITIVE_POINTER) {
      changes.push({ before: "", after: "sensitive_attributes = [...]" });
      continue;
    }
    const patched = patchObject(current, [operation]) ?? current;
    changes.push({
      before: describeAttribute(current, pointerBefore(operation)),
      after: describeAttribute(patched, operation.path, describeNewValue(operation)),
    });
    current = patched;
  }
  return changes;
}

/** Returns the pointer for the "before" line: the source of a `move`, and otherwise what the operation changes. */
function pointerBefore(operation: PatchOperation): string {
  if (operation.op !== "move") return operation.path;
  // A move from `config/0` to `config` unwraps a list, so the whole list is shown.
  const unwrapsList = operation.from.startsWith(`${operation.path}/`);
  return unwrapsList ? operation.path : operation.from;
}

/** Returns the text for the value that an operation copies or spells out, or undefined if `outline` is to show it. */
function describeNewValue(operation: PatchOperation): string | undefined {
  if ("value" in operation && !isObject(operation.value)) return JSON.stringify(operation.value);
  if (operation.op === "copy") return `the value of ${formatPath(attributePath(operation.from))}`;
  return undefined;
}

/** Returns a line such as `plan = "..."`, or an empty string if the entry has no such attribute. */
function describeAttribute(object: StoredObject, pointer: string, valueText?: string): string {
  const path = attributePath(pointer);
  const value = pointer === "/schema_version" ? object.schemaVersion : valueAt(object.attributes, path);
  if (value === undefined) return "";
  const name = formatPath(path);
  if (valueText !== undefined) return `${name} = ${valueText}`;
  const isSensitive = object.sensitivePaths.some((sensitivePath) => formatPath(sensitivePath) === name);
  return `${name} = ${isSensitive ? MASK : outline(value)}`;
}

/** Shows the form of a value without any of its strings, such as `[{...}, ...]`. */
function outline(value: Json): string {
  if (Array.isArray(value)) {
    const [firstElement] = value;
    if (firstElement === undefined) return "[]";
    return value.length > 1 ? `[${outline(firstElement)}, ...]` : `[${outline(firstElement)}]`;
  }
  if (isObject(value)) return Object.keys(value).length ? "{...}" : "{}";
  return typeof value === "string" && value !== "" ? '"..."' : JSON.stringify(value);
}
