// The patch of last resort, for a state entry that the provider's own upgrade refuses or damages. It rewrites the entry
// to fit the target provider's schema. A `Shape` is the type of a value in that schema, such as `"string"` or
// `{ list: { object: ... } }`. For example, v4 stores a nested block as a list of one, and v5 expects the object alone.
import { isEmpty, isObject, type Json, type JsonObject, type Path } from "../../base/json.js";
import type { PatchOperation, TypePlaybook } from "../../playbook-schema/playbook-schema.js";
import type { TypeSchema } from "../../provider/schema.js";
import { attributeShape, childShape, fitsShape, jsonChildren, type Shape } from "../../provider/shape.js";
import { attributePointer } from "../../state/patch-object.js";
import type { StoredObject } from "../../state/state.js";
import { unreadableTimestamps } from "../values-to-check.js";

/**
 * Returns the JSON Patch operations that rewrite an entry as the target provider would have stored it. The entry then
 * has the target's schema version, so the provider runs no upgrade on it.
 *
 *   { "config": [{ "a": 1 }], "plan": "free", "old": true }
 *   ->
 *   { "config": { "a": 1 }, "plan": null }
 *
 * Here the target schema has objects for `config` and `plan`, and lacks `old`. A value that cannot be converted is set
 * to null, and the next refresh reads it from the API. People review the operations, so they never spell out a secret.
 */
export function reshape(
  object: StoredObject,
  typePlaybook: TypePlaybook,
  targetSchema: TypeSchema,
  isSecret: (path: Path) => boolean,
): PatchOperation[] {
  const attributes = { ...object.attributes };
  const operations = renameAttributes(attributes, typePlaybook, targetSchema);

  // A time that is not in RFC 3339 would fail the next refresh.
  for (const name of unreadableTimestamps(object, typePlaybook)) {
    operations.push({ op: "replace", path: attributePointer([name]), value: null });
  }

  const reshapeChildren = (value: Json, shape: Exclude<Shape, string>, path: Path): void => {
    for (const [step, child] of jsonChildren(value)) {
      const expectedShape = childShape(shape, step);
      if (expectedShape) reshapeValue(child, expectedShape, [...path, step]);
      else operations.push({ op: "remove", path: attributePointer([...path, step]) });
    }
  };
  const reshapeValue = (value: Json, shape: Shape, path: Path): void => {
    if (value === null) return;
    if (fitsShape(value, shape)) {
      if (typeof shape !== "string") reshapeChildren(value, shape, path);
      return;
    }

    const pointer = attributePointer(path);
    // A dynamic attribute is stored together with its type. That operation must spell out the value, so not for a
    // secret.
    const type = shape === "dynamic" && !isSecret(path) ? dynamicType(value) : undefined;
    const onlyElement = Array.isArray(value) && value.length === 1 ? value[0] : undefined;
    if (type) {
      // "on" -> { "value": "on", "type": "string" }
      operations.push({ op: "test", path: pointer, value }, { op: "replace", path: pointer, value: { value, type } });
    } else if (isObject(onlyElement) && typeof shape !== "string" && "object" in shape) {
      // [{ "a": 1 }] -> { "a": 1 }
      operations.push({ op: "move", from: `${pointer}/0`, path: pointer });
      reshapeValue(onlyElement, shape, path);
    } else if (isObject(value) && typeof shape !== "string" && "list" in shape) {
      // { "a": 1 } -> [{ "a": 1 }]
      operations.push(...wrapInList(path));
      reshapeValue(value, shape.list, [...path, 0]);
    } else {
      operations.push({ op: "replace", path: pointer, value: null });
    }
  };
  reshapeValue(attributes, { object: targetSchema.attributes }, []);

  if (object.schemaVersion !== targetSchema.version) {
    operations.push({ op: "replace", path: "/schema_version", value: targetSchema.version });
  }
  return operations;
}

/**
 * Returns the operations that put a value into a list of one. They move the value through a temporary attribute that no
 * schema has, so that they need not spell it out.
 */
function wrapInList(path: Path): PatchOperation[] {
  const pointer = attributePointer(path);
  const temporary = attributePointer(["_aside"]);
  return [
    { op: "move", from: pointer, path: temporary },
    { op: "add", path: pointer, value: [] },
    { op: "move", from: temporary, path: `${pointer}/0` },
  ];
}

/**
 * Returns the operations that put attributes under their new names. For example, a Worker's `name` becomes its
 * `script_name`. The same change is made to `attributes` itself, so that the caller goes on from the result.
 */
function renameAttributes(
  attributes: JsonObject,
  typePlaybook: TypePlaybook,
  targetSchema: TypeSchema,
): PatchOperation[] {
  const renames = [
    ...Object.entries(typePlaybook.renames ?? {}),
    // `readsBy` names the old attribute for each one by which the provider finds the object: `{ queue_id: id }`.
    ...Object.entries(typePlaybook.readsBy ?? {}).map(([newName, oldName]) => [oldName, newName] as const),
  ];
  const operations: PatchOperation[] = [];
  for (const [oldName, newName] of renames) {
    const value = attributes[oldName] ?? null;
    if (isEmpty(value) || !isEmpty(attributes[newName])) continue;
    if (!attributeShape(targetSchema.attributes, newName)) continue;

    attributes[newName] = value;
    const keepsOldName = attributeShape(targetSchema.attributes, oldName) !== undefined;
    if (!keepsOldName) Reflect.deleteProperty(attributes, oldName);
    const op = keepsOldName ? "copy" : "move";
    operations.push({ op, from: attributePointer([oldName]), path: attributePointer([newName]) });
  }
  return operations;
}

/**
 * Returns the type that a state stores beside the value of a dynamic attribute, or undefined for anything but a string
 * or a list of strings. For `["a", "b"]` it is `["tuple", ["string", "string"]]`, as for a list in a configuration.
 */
function dynamicType(value: Json): Json | undefined {
  if (typeof value === "string") return "string";
  const isListOfStrings = Array.isArray(value) && value.every((item) => typeof item === "string");
  return isListOfStrings ? ["tuple", value.map(() => "string")] : undefined;
}
