import { formatPath, isObject, type Json, valueAt } from "../../base/json.js";
import { MASK } from "../../base/text/redact.js";
import type { Operation } from "../../playbook-schema/playbook-schema.js";
import { attributePath, patchObject } from "../../state/patch-object.js";
import { SENSITIVE_POINTER } from "../../state/sensitive-paths.js";
import type { StoredObject } from "../../state/state.js";

/** Each operation as a before and an after. No stored text is shown, whether or not anything marks it as a secret. */
export function describePatch(
  object: StoredObject,
  operations: readonly Operation[],
): { before: string; after: string }[] {
  let current = object;
  return operations.flatMap((operation) => {
    if (operation.op === "test") return [];
    if (operation.path === SENSITIVE_POINTER) return [{ before: "", after: "sensitive_attributes = [...]" }];
    const before = current;
    current = patchObject(current, [operation]) ?? current;
    const isUnwrapped = operation.op === "move" && operation.from.startsWith(`${operation.path}/`);
    const source = operation.op === "move" && !isUnwrapped ? operation.from : operation.path;
    const given = "value" in operation && !isObject(operation.value) ? JSON.stringify(operation.value) : undefined;
    const copied = operation.op === "copy" ? `the value of ${formatPath(attributePath(operation.from))}` : undefined;
    return [{ before: show(before, source), after: show(current, operation.path, given ?? copied) }];
  });
}

function show(object: StoredObject, pointer: string, text?: string): string {
  const path = attributePath(pointer);
  const value = pointer === "/schema_version" ? object.schemaVersion : valueAt(object.attributes, path);
  if (value === undefined) return "";
  const isMarked = object.sensitivePaths.some((marked) => formatPath(marked) === formatPath(path));
  return `${formatPath(path)} = ${text ?? (isMarked ? MASK : outline(value))}`;
}

function outline(value: Json): string {
  if (Array.isArray(value)) return `[${value.slice(0, 1).map(outline).join()}${value.length > 1 ? ", ..." : ""}]`;
  if (isObject(value)) return Object.keys(value).length ? "{...}" : "{}";
  return typeof value === "string" && value !== "" ? '"..."' : JSON.stringify(value);
}
