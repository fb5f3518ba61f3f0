// Compares two state files. `tfmend push` and `tfmend rollback` use this to show what they are about to change, and to
// notice that someone else has written to the backend. It also shows whether a repair changed more than it was meant
// to. For example, if only the `ttl` of `a.b` differs, `changed` is `["a.b"]`, and its `fields` are
// `["attributes.ttl"]`.
import { isLosslessNumber, parse } from "lossless-json";
import { isObject, type Json, type JsonObject, valueAt } from "../base/json.js";
import { sha256 } from "../base/sha256.js";
import { type Address, formatAddress, parseModule } from "./address.js";
import type { Instance, State } from "./state.js";

/**
 * The addresses at which two states differ, such as `a.b[0]` or `output.url`. Values are left out, since they can be
 * secrets.
 */
export interface StateDifference {
  readonly added: readonly string[];
  readonly removed: readonly string[];
  readonly changed: readonly string[];
  /** For each changed address, the names of the fields that differ, such as `attributes.ttl` or `schema_version`. */
  readonly fields: ReadonlyMap<string, readonly string[]>;
}

/** The fields of one instance or output, by name. Each value is JSON with sorted keys, from `canonicalJson`. */
type Fields = Map<string, string>;

/** The top-level fields, such as `lineage`, belong to no instance or output. They are listed under this address. */
const HEADER_ADDRESS = "the state's header";
/** Terraform sets these fields again whenever it writes a state, or at the next plan. */
const IGNORED_FIELDS = new Set(["serial", "terraform_version", "check_results", "each"]);
/** Terraform sorts these lists when it writes them, so their order is ignored. */
const UNORDERED_FIELDS = new Set(["dependencies", "depends_on", "sensitive_attributes"]);
/** One Terraform release writes a field with such a value, and another leaves the field out. Both count as equal. */
const ZERO_VALUES = new Set(["null", "false", "0", '""', "[]"]);

/**
 * Compares every field of every instance and output, including fields that tfmend does not know. It ignores only what
 * Terraform changes harmlessly when it writes a state, such as the serial.
 */
export function compareStates(from: Pick<State, "text">, to: Pick<State, "text">): StateDifference {
  const before = fieldsByAddress(from.text);
  const after = fieldsByAddress(to.text);
  const changedFields = new Map<string, string[]>();
  for (const [label, newFields] of after) {
    const oldFields = before.get(label);
    if (!oldFields) continue;
    const names = new Set([...oldFields.keys(), ...newFields.keys()]);
    const differing = [...names].filter((name) => oldFields.get(name) !== newFields.get(name));
    if (differing.length) changedFields.set(label, differing.sort());
  }
  return {
    added: [...after.keys()].filter((label) => !before.has(label)),
    removed: [...before.keys()].filter((label) => !after.has(label)),
    changed: [...changedFields.keys()],
    fields: changedFields,
  };
}

interface RawState {
  outputs?: Record<string, JsonObject> | null;
  resources?: RawResource[] | null;
}

interface RawResource extends Pick<Address, "mode" | "type" | "name"> {
  module?: string;
  instances?: { index_key?: string | number | null; deposed?: string; attributes?: JsonObject | null }[] | null;
}

/**
 * Lists the fields of a state's header, outputs and instances. An instance also gets the fields of its resource, such
 * as `provider`, and those of its deposed objects, named like `attributes.id of deposed 00000001`.
 */
function fieldsByAddress(text: string): Map<string, Fields> {
  const { outputs, resources, ...header } = parseWithoutRounding(text) as RawState;
  const byAddress = new Map([[HEADER_ADDRESS, toFields(header)]]);
  for (const [name, output] of Object.entries(outputs ?? {})) byAddress.set(`output.${name}`, toFields(output));
  for (const { module = "", mode, type, name, instances, ...resourceFields } of resources ?? []) {
    for (const { index_key: key, deposed, attributes, ...entryFields } of instances ?? []) {
      const label = formatAddress({ module: parseModule(module) ?? [], mode, type, name, key: key ?? undefined });
      const fields = toFields({ ...resourceFields, ...entryFields });
      for (const [attribute, value] of Object.entries(attributes ?? {}))
        fields.set(`attributes.${attribute}`, canonicalJson(value));
      const instanceFields = byAddress.get(label) ?? new Map<string, string>();
      for (const [field, value] of fields)
        instanceFields.set(deposed ? `${field} of deposed ${deposed}` : field, value);
      byAddress.set(label, instanceFields);
    }
  }
  return byAddress;
}

/** Parses JSON. A number of more than 15 digits, which JavaScript could round, becomes `{ digits: "..." }`. */
function parseWithoutRounding(text: string): unknown {
  return parse(text, (_, value) => {
    if (!isLosslessNumber(value)) return value;
    const digitCount = value.value.replace(/\D/g, "").length;
    return digitCount > 15 ? { digits: value.value } : Number(value.value);
  });
}

/** Returns the properties of an object in a form that can be compared, without those that are ignored or unset. */
function toFields(object: object): Fields {
  const fields: Fields = new Map();
  for (const [name, value] of Object.entries(object) as [string, Json][]) {
    const comparable = UNORDERED_FIELDS.has(name) && Array.isArray(value) ? value.map(canonicalJson).sort() : value;
    const json = canonicalJson(comparable);
    // An output's `value` is the user's data, so a change from `false` to `0` counts there.
    const isUnset = name !== "value" && ZERO_VALUES.has(json);
    if (!IGNORED_FIELDS.has(name) && !isUnset) fields.set(name, json);
  }
  return fields;
}

/**
 * Returns a hash of a state's lineage, outputs and instances. It does not depend on the serial, the layout of the file
 * or the Terraform version. This hash is stored in `.tfmend/ENV/`, so the way it is computed must not change.
 */
export function contentHash(state: State): string {
  const instances = state.instances.map((instance) => `${instance.label} ${instanceContent(instance)}`).sort();
  const outputs = valueAt(JSON.parse(state.text) as Json, ["outputs"]) ?? {};
  return sha256([state.lineage, canonicalJson(outputs), ...instances].join("\n"));
}

function instanceContent(instance: Instance): string {
  const objects = [instance, ...instance.deposed].map((object) =>
    canonicalJson([object.schemaVersion, object.attributes, object.private ?? ""]),
  );
  return [instance.provider, instance.providerAlias, instance.tainted, ...objects.sort()].join();
}

/** Returns JSON with the keys of every object sorted, so that equal values have equal text. */
function canonicalJson(value: Json): string {
  return JSON.stringify(value, (_, item: Json) => (isObject(item) ? withSortedKeys(item) : item));
}

function withSortedKeys(object: JsonObject): JsonObject {
  return Object.fromEntries(Object.entries(object).sort(([a], [b]) => (a < b ? -1 : 1)));
}

/**
 * Returns the state's text with another serial, and every other byte unchanged. An output may have a field `"serial"`
 * too, but the first match is the right one, because Terraform writes the state's serial before any output.
 */
export function withSerial(state: State, serial: number): string {
  const serialField = new RegExp(`("serial"\\s*:\\s*)${state.serial}\\b`);
  return state.text.replace(serialField, (_, key: string) => key + String(serial));
}
