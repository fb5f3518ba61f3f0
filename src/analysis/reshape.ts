import { isEmpty, isObject, type Json, type JsonObject, type Path } from "../base/json.js";
import type { Operation, TypePlaybook } from "../playbook-schema/playbook-schema.js";
import type { TypeSchema } from "../provider/schema.js";
import { attributeShape, children, childShape, fits, type Shape } from "../provider/shape.js";
import { attributePointer } from "../state/patch-object.js";
import type { StoredObject } from "../state/state.js";
import { unreadableTimes } from "./watch.js";

/**
 * Operations that rewrite an object as the target would have stored it, so that no upgrader runs. They name places and
 * never a hidden value. What has no counterpart is cleared, and the next refresh reads it from the API.
 */
export function reshape(
  object: StoredObject,
  typePlaybook: TypePlaybook,
  target: TypeSchema,
  isHidden: (path: Path) => boolean,
): Operation[] {
  const attributes = { ...object.attributes };
  const operations = carryOver(attributes, typePlaybook, target);

  for (const name of unreadableTimes(object, typePlaybook))
    operations.push({ op: "replace", path: attributePointer([name]), value: null });

  const visit = (value: Json, shape: Shape, path: Path): void => {
    if (value === null) return;
    const pointer = attributePointer(path);
    if (fits(value, shape)) {
      if (typeof shape === "string") return;
      for (const [step, item] of children(value)) {
        const inner = childShape(shape, step);
        if (inner) visit(item, inner, [...path, step]);
        else operations.push({ op: "remove", path: attributePointer([...path, step]) });
      }
      return;
    }
    const [only, second] = Array.isArray(value) ? value : [];
    const type = shape === "dynamic" && !isHidden(path) ? dynamicType(value) : undefined;
    if (type)
      operations.push({ op: "test", path: pointer, value }, { op: "replace", path: pointer, value: { value, type } });
    else if (isObject(only) && second === undefined && typeof shape !== "string" && "object" in shape) {
      operations.push({ op: "move", from: `${pointer}/0`, path: pointer });
      visit(only, shape, path);
    } else if (isObject(value) && typeof shape !== "string" && "list" in shape) {
      operations.push(...wrapInList(path));
      visit(value, shape.list, [...path, 0]);
    } else operations.push({ op: "replace", path: pointer, value: null });
  };
  visit(attributes, { object: target.attributes }, []);

  if (object.schemaVersion !== target.version)
    operations.push({ op: "replace", path: "/schema_version", value: target.version });
  return operations;
}

/** The value is moved and never quoted, by way of a name that no schema has. */
function wrapInList(path: Path): Operation[] {
  const [pointer, aside] = [attributePointer(path), attributePointer(["_aside"])];
  return [
    { op: "move", from: pointer, path: aside },
    { op: "add", path: pointer, value: [] },
    { op: "move", from: aside, path: `${pointer}/0` },
  ];
}

/** Puts renamed and identifying attributes under their new names, in `attributes` too. */
function carryOver(attributes: JsonObject, typePlaybook: TypePlaybook, target: TypeSchema): Operation[] {
  const pairs = [
    ...Object.entries(typePlaybook.renames ?? {}),
    ...Object.entries(typePlaybook.readsBy ?? {}).map(([name, old]) => [old, name] as const),
  ];
  return pairs.flatMap(([old, name]): Operation[] => {
    const value = attributes[old] ?? null;
    if (isEmpty(value) || !isEmpty(attributes[name]) || !attributeShape(target.attributes, name)) return [];
    attributes[name] = value;
    const stays = attributeShape(target.attributes, old) !== undefined;
    if (!stays) Reflect.deleteProperty(attributes, old);
    return [{ op: stays ? "copy" : "move", from: attributePointer([old]), path: attributePointer([name]) }];
  });
}

/** A dynamic attribute is stored beside its type. A list in a configuration is a tuple. */
function dynamicType(value: Json): Json | undefined {
  if (typeof value === "string") return "string";
  const isTexts = Array.isArray(value) && value.every((item) => typeof item === "string");
  return isTexts ? ["tuple", value.map(() => "string")] : undefined;
}
