import { isObject, type Json, type JsonObject, type Path } from "../base/json.js";
import { isName, type Key } from "./address.js";

export interface RawObject {
  readonly index_key?: Key | null;
  readonly status?: string;
  readonly deposed?: string;
  readonly schema_version?: number;
  readonly attributes?: JsonObject | null;
  readonly attributes_flat?: Record<string, string> | null;
  /** OpenTofu has it here, and not on the resource, where a provider has `for_each`. */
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
  readonly instances?: readonly RawObject[] | null;
}

export interface RawState {
  readonly terraform_version?: string;
  readonly serial: number;
  readonly lineage: string;
  readonly resources?: readonly RawResource[] | null;
}

type Field = Json | undefined;

const isAbsent = (value: Field): value is null | undefined => value === undefined || value === null;
const isCount = (value: Field): boolean => typeof value === "number" && Number.isSafeInteger(value) && value >= 0;
const isOptionalText = (value: Field): boolean => value === undefined || typeof value === "string";

/**
 * The first place at which a document is not a `RawState`. A schema library would copy every instance on the way,
 * which takes as long as parsing the JSON.
 */
export function findDamage(state: JsonObject): Path | undefined {
  if (!isOptionalText(state.terraform_version)) return ["terraform_version"];
  if (!isCount(state.serial)) return ["serial"];
  if (typeof state.lineage !== "string") return ["lineage"];
  return damageInList("resources", state.resources, damageInResource);
}

function damageInResource(resource: JsonObject): Path | undefined {
  const { module, mode, type, name, provider, instances } = resource;
  if (!isOptionalText(module)) return ["module"];
  if (mode !== "managed" && mode !== "data") return ["mode"];
  if (typeof type !== "string" || !isName(type)) return ["type"];
  if (typeof name !== "string" || !isName(name)) return ["name"];
  if (!isOptionalText(provider)) return ["provider"];
  return damageInList("instances", instances, damageInObject);
}

function damageInObject(object: JsonObject): Path | undefined {
  const { index_key: key, schema_version: version, attributes, sensitive_attributes: sensitive } = object;
  if (!isAbsent(key) && typeof key !== "string" && !isCount(key)) return ["index_key"];
  if (!isOptionalText(object.status)) return ["status"];
  if (!isOptionalText(object.deposed)) return ["deposed"];
  if (version !== undefined && !isCount(version)) return ["schema_version"];
  if (!isAbsent(attributes) && !isObject(attributes)) return ["attributes"];
  const flat = damageInFlat(object.attributes_flat);
  if (flat) return ["attributes_flat", ...flat];
  if (!isOptionalText(object.provider)) return ["provider"];
  if (!isAbsent(sensitive) && !Array.isArray(sensitive)) return ["sensitive_attributes"];
  return isOptionalText(object.private) ? undefined : ["private"];
}

function damageInFlat(flat: Field): Path | undefined {
  if (isAbsent(flat)) return undefined;
  if (!isObject(flat)) return [];
  const name = Object.keys(flat).find((key) => typeof flat[key] !== "string");
  return name === undefined ? undefined : [name];
}

function damageInList(name: string, list: Field, damageIn: (item: JsonObject) => Path | undefined): Path | undefined {
  if (isAbsent(list)) return undefined;
  if (!Array.isArray(list)) return [name];
  for (let index = 0; index < list.length; index++) {
    const item = list[index];
    const damage = isObject(item) ? damageIn(item) : [];
    if (damage) return [name, index, ...damage];
  }
  return undefined;
}
