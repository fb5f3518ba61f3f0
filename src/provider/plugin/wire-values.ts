import { decode, encode, ExtData } from "@msgpack/msgpack";
import { isObject, type Json, type JsonObject, type Path, valueAt } from "../../base/json.js";
import { type Attributes, children, childShape, type Shape } from "../shape.js";
import type { Outcome, Packed } from "./messages.js";

const UNKNOWN = new ExtData(0, Uint8Array.of(0));

/** Values as a plan's JSON gives them, in the form that a provider takes. An object gets exactly its schema's attributes. */
export function packValues(values: JsonObject | null, attributes: Attributes, unknown: readonly Path[] = []): Packed {
  const unknownPlaces = new Set(unknown.map((path) => JSON.stringify(path)));
  const pack = (value: Json, shape: Shape | undefined, path: Path): unknown => {
    if (unknownPlaces.size > 0 && unknownPlaces.has(JSON.stringify(path))) return UNKNOWN;
    if (value === null || shape === undefined) return null;
    if (shape === "dynamic") return [Buffer.from(JSON.stringify(impliedType(value))), value];
    if (typeof shape === "string") return value;
    const packChild = (step: string | number): unknown =>
      pack(valueAt(value, [step]) ?? null, childShape(shape, step), [...path, step]);
    if ("list" in shape) return children(value).map(([index]) => packChild(index));
    const names = "object" in shape ? Object.keys(shape.object) : children(value).map(([key]) => key);
    return Object.fromEntries(names.map((name) => [name, packChild(name)]));
  };
  return { msgpack: encode(pack(values, { object: attributes }, [])) };
}

/** A plan's JSON does not give the type of a dynamic value. This is the one that it has when written out in HCL. */
function impliedType(value: Json): Json {
  if (value === null) return "string";
  if (Array.isArray(value)) return ["tuple", value.map(impliedType)];
  if (isObject(value))
    return ["object", Object.fromEntries(Object.entries(value).map(([name, item]) => [name, impliedType(item)]))];
  return typeof value === "boolean" ? "bool" : typeof value;
}

/** A provider's answer as a state file would hold it: a dynamic value stands beside its type. */
export function decodeValue(value: Outcome["value"]): Json {
  return decodeWith(value, (type, inner) => ({ type, value: inner }));
}

/** A provider's answer as a plan's JSON would hold it. */
export function unpackValues(value: Outcome["value"]): Json {
  return decodeWith(value, (_, inner) => inner);
}

function decodeWith(value: Outcome["value"], dynamic: (type: Json, inner: Json) => Json): Json {
  // In msgpack, a dynamic value is a pair of its type's JSON and the value, and an unknown one is an extension.
  const toJson = (item: unknown): Json => {
    if (Array.isArray(item)) {
      const [type, inner] = item as unknown[];
      if (type instanceof Uint8Array) return dynamic(JSON.parse(Buffer.from(type).toString()) as Json, toJson(inner));
      return item.map(toJson);
    }
    if (typeof item === "string" || typeof item === "number" || typeof item === "boolean") return item;
    if (!isObject(item) || Object.getPrototypeOf(item) !== Object.prototype) return null;
    // The decoder made this object for us alone, so it need not be copied.
    for (const key in item) item[key] = toJson(item[key]);
    return item;
  };
  if (value?.msgpack.length) return toJson(decode(value.msgpack));
  return value?.json.length ? (JSON.parse(Buffer.from(value.json).toString()) as Json) : null;
}
