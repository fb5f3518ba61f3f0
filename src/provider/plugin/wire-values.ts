// A provider binary takes and returns attributes as msgpack, and tfmend works with JSON. This file converts between the
// two. For example, with a schema that has `id`, `ttl` and `comment`, and with `id` known only after apply:
//
//   { ttl: 1 }  ->  the msgpack of { id: UNKNOWN, ttl: 1, comment: null }
//
// A shape is an attribute's type in the schema. A dynamic attribute, such as a zone setting's `value`, takes a value of
// any type, so the protocol sends that type along with the value.
import { decode, encode, ExtData } from "@msgpack/msgpack";
import { isObject, type Json, type JsonObject, type Path, valueAt } from "../../base/json.js";
import { type AttributeShapes, childShape, jsonChildren, type Shape } from "../shape.js";
import type { EncodedValues, StateResponse } from "./messages.js";

/** The protocol writes a value that is "known after apply" as msgpack extension 0. */
const UNKNOWN = new ExtData(0, Uint8Array.of(0));

/**
 * Encodes values from a Terraform plan's JSON for a provider. Each object gets exactly the attributes of its schema: a
 * missing one becomes null, and an extra one is dropped. The values at the `unknown` paths become "known after apply".
 */
export function encodeValues(
  values: JsonObject | null,
  attributes: AttributeShapes,
  unknown: readonly Path[] = [],
): EncodedValues {
  const unknownPaths = new Set(unknown.map((path) => JSON.stringify(path)));
  const toWireValue = (value: Json, shape: Shape | undefined, path: Path): unknown => {
    if (unknownPaths.size > 0 && unknownPaths.has(JSON.stringify(path))) return UNKNOWN;
    if (value === null || shape === undefined) return null;
    if (shape === "dynamic") return [Buffer.from(JSON.stringify(impliedType(value))), value];
    if (typeof shape === "string") return value;
    const childToWireValue = (step: string | number): unknown =>
      toWireValue(valueAt(value, [step]) ?? null, childShape(shape, step), [...path, step]);
    if ("list" in shape) return jsonChildren(value).map(([index]) => childToWireValue(index));
    const names = "object" in shape ? Object.keys(shape.object) : jsonChildren(value).map(([key]) => key);
    return Object.fromEntries(names.map((name) => [name, childToWireValue(name)]));
  };
  return { msgpack: encode(toWireValue(values, { object: attributes }, [])) };
}

/**
 * Returns the type that a value has as an HCL literal: `["tuple", ["string"]]` for `["a"]`. A provider needs the type
 * of a dynamic value, and a Terraform plan's JSON does not include it.
 */
function impliedType(value: Json): Json {
  if (value === null) return "string";
  if (Array.isArray(value)) return ["tuple", value.map(impliedType)];
  if (isObject(value))
    return ["object", Object.fromEntries(Object.entries(value).map(([name, item]) => [name, impliedType(item)]))];
  return typeof value === "boolean" ? "bool" : typeof value;
}

/**
 * Decodes attributes into the form of a state file, in which a dynamic value is `{ "type": "string", "value": "on" }`.
 */
export function decodeAsStateJson(value: StateResponse["value"]): Json {
  return decodeWith(value, (type, inner) => ({ type, value: inner }));
}

/** Decodes attributes into the form of a Terraform plan's JSON, in which a dynamic value is just `"on"`. */
export function decodeAsPlanJson(value: StateResponse["value"]): Json {
  return decodeWith(value, (_, inner) => inner);
}

function decodeWith(value: StateResponse["value"], writeDynamic: (type: Json, inner: Json) => Json): Json {
  const toJson = (item: unknown): Json => {
    if (Array.isArray(item)) {
      // A dynamic value is a pair: the bytes of its type's JSON, and the value.
      const [type, inner] = item as unknown[];
      if (type instanceof Uint8Array)
        return writeDynamic(JSON.parse(Buffer.from(type).toString()) as Json, toJson(inner));
      return item.map(toJson);
    }
    if (typeof item === "string" || typeof item === "number" || typeof item === "boolean") return item;
    // An unknown value is decoded as an instance of ExtData, and becomes null here.
    if (!isObject(item) || Object.getPrototypeOf(item) !== Object.prototype) return null;
    // The decoder has just made this object and nothing else refers to it, so it can be changed in place.
    for (const key in item) item[key] = toJson(item[key]);
    return item;
  };
  // A provider may answer in either msgpack or JSON.
  if (value?.msgpack.length) return toJson(decode(value.msgpack));
  return value?.json.length ? (JSON.parse(Buffer.from(value.json).toString()) as Json) : null;
}
