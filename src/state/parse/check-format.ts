// Checks that a parsed state file has the fields and types of Terraform's state format 4, so that a damaged file is
// refused before anything uses it. For example, `"mode": "manged"` in the fourth resource is reported as the path
// `["resources", 3, "mode"]`. The `Raw` types are that format, as far as tfmend reads it.
import { isObject, type Json, type JsonObject, type Path } from "../../base/json.js";
import { type InstanceKey, isHclIdentifier } from "../address.js";

/** One item of a resource's `instances`: an instance's current object, or a deposed one. */
export interface RawEntry {
  readonly index_key?: InstanceKey | null;
  readonly status?: string;
  /** The key of a deposed object, such as "00000001". The current object has none. */
  readonly deposed?: string;
  readonly schema_version?: number;
  readonly attributes?: JsonObject | null;
  /** Terraform 0.11's form of the attributes, such as `{ "tags.#": "1", "tags.0": "a" }`. */
  readonly attributes_flat?: Record<string, string> | null;
  /** If the provider block has `for_each`, OpenTofu stores the provider here and not on the resource. */
  readonly provider?: string;
  readonly sensitive_attributes?: Json[] | null;
  readonly private?: string;
}

export interface RawResource {
  readonly module?: string;
  readonly mode: "managed" | "data";
  readonly type: string;
  readonly name: string;
  readonly provider?: string;
  readonly instances?: readonly RawEntry[] | null;
}

export interface RawState {
  readonly terraform_version?: string;
  readonly serial: number;
  readonly lineage: string;
  readonly resources?: readonly RawResource[] | null;
}

type Field = Json | undefined;

const isAbsent = (value: Field): value is null | undefined => value === undefined || value === null;
const isNonNegativeInteger = (value: Field): boolean =>
  typeof value === "number" && Number.isSafeInteger(value) && value >= 0;
const isOptionalString = (value: Field): boolean => value === undefined || typeof value === "string";

/**
 * Returns the path of the first field that does not fit `RawState`, such as `["resources", 3, "mode"]`, or undefined if
 * all fit. This does not use a schema library, which would copy every instance and so take as long as parsing the JSON.
 */
export function findInvalidField(state: JsonObject): Path | undefined {
  if (!isOptionalString(state.terraform_version)) return ["terraform_version"];
  if (!isNonNegativeInteger(state.serial)) return ["serial"];
  if (typeof state.lineage !== "string") return ["lineage"];
  return invalidFieldInList("resources", state.resources, invalidFieldInResource);
}

function invalidFieldInResource(resource: JsonObject): Path | undefined {
  const { module, mode, type, name, provider, instances } = resource;
  if (!isOptionalString(module)) return ["module"];
  if (mode !== "managed" && mode !== "data") return ["mode"];
  if (typeof type !== "string" || !isHclIdentifier(type)) return ["type"];
  if (typeof name !== "string" || !isHclIdentifier(name)) return ["name"];
  if (!isOptionalString(provider)) return ["provider"];
  return invalidFieldInList("instances", instances, invalidFieldInEntry);
}

function invalidFieldInEntry(entry: JsonObject): Path | undefined {
  const { index_key: key, schema_version: version, attributes, sensitive_attributes: sensitive } = entry;
  if (!isAbsent(key) && typeof key !== "string" && !isNonNegativeInteger(key)) return ["index_key"];
  if (!isOptionalString(entry.status)) return ["status"];
  if (!isOptionalString(entry.deposed)) return ["deposed"];
  if (version !== undefined && !isNonNegativeInteger(version)) return ["schema_version"];
  if (!isAbsent(attributes) && !isObject(attributes)) return ["attributes"];
  const invalidFlatPath = invalidFlatAttribute(entry.attributes_flat);
  if (invalidFlatPath) return ["attributes_flat", ...invalidFlatPath];
  if (!isOptionalString(entry.provider)) return ["provider"];
  if (!isAbsent(sensitive) && !Array.isArray(sensitive)) return ["sensitive_attributes"];
  return isOptionalString(entry.private) ? undefined : ["private"];
}

/** `attributes_flat` must be an object of strings. The empty path means that it is not an object at all. */
function invalidFlatAttribute(flat: Field): Path | undefined {
  if (isAbsent(flat)) return undefined;
  if (!isObject(flat)) return [];
  const name = Object.keys(flat).find((key) => typeof flat[key] !== "string");
  return name === undefined ? undefined : [name];
}

/** Checks the optional list of objects in the field `name`. The path that is returned starts with `name`. */
function invalidFieldInList(
  name: string,
  list: Field,
  findInItem: (item: JsonObject) => Path | undefined,
): Path | undefined {
  if (isAbsent(list)) return undefined;
  if (!Array.isArray(list)) return [name];
  for (let index = 0; index < list.length; index++) {
    const item = list[index];
    const invalidPath = isObject(item) ? findInItem(item) : [];
    if (invalidPath) return [name, index, ...invalidPath];
  }
  return undefined;
}
