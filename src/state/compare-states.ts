import { isLosslessNumber, parse } from "lossless-json";
import { isObject, type Json, type JsonObject, valueAt } from "../base/json.js";
import { sha256 } from "../base/sha256.js";
import { type Address, formatAddress, parseModule } from "./address.js";
import type { Instance, State } from "./state.js";

/** By address and field name alone: the values can be secrets. */
export interface StateDifference {
  readonly added: readonly string[];
  readonly removed: readonly string[];
  readonly changed: readonly string[];
  /** For each changed address, the fields that differ. */
  readonly fields: ReadonlyMap<string, readonly string[]>;
}

/** Each field's value as text, by the field's name. */
type Fields = Map<string, string>;

/** What stands for the fields of a state that belong to no instance and no output. */
const HEADER = "the state's header";
/** Terraform sets these anew whenever it writes a state, or at the next plan. */
const REWRITTEN = new Set(["serial", "terraform_version", "check_results", "each"]);
/** Terraform sorts these lists when it writes them. */
const UNORDERED = new Set(["dependencies", "depends_on", "sensitive_attributes"]);
/** One release writes a field's zero value where another leaves the field out. */
const ZERO_VALUES = new Set(["null", "false", "0", '""', "[]"]);

/** Compares every field, known to tfmend or not, of every instance and output. Only what Terraform rewrites harmlessly is passed over. */
export function compareStates(from: Pick<State, "text">, to: Pick<State, "text">): StateDifference {
  const [before, after] = [fieldsByAddress(from.text), fieldsByAddress(to.text)];
  const fields = new Map<string, string[]>();
  for (const [label, now] of after) {
    const then = before.get(label) ?? now;
    const differing = [...new Set([...then.keys(), ...now.keys()])].filter((name) => then.get(name) !== now.get(name));
    if (differing.length) fields.set(label, differing.sort());
  }
  return {
    added: [...after.keys()].filter((label) => !before.has(label)),
    removed: [...before.keys()].filter((label) => !after.has(label)),
    changed: [...fields.keys()],
    fields,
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

function fieldsByAddress(text: string): Map<string, Fields> {
  const { outputs, resources, ...header } = parseExactly(text) as RawState;
  const found = new Map([[HEADER, toFields(header)]]);
  for (const [name, output] of Object.entries(outputs ?? {})) found.set(`output.${name}`, toFields(output));
  for (const { module = "", mode, type, name, instances, ...shared } of resources ?? []) {
    for (const { index_key: key, deposed, attributes, ...own } of instances ?? []) {
      const label = formatAddress({ module: parseModule(module) ?? [], mode, type, name, key: key ?? undefined });
      const fields = toFields({ ...shared, ...own });
      for (const [attribute, value] of Object.entries(attributes ?? {}))
        fields.set(`attributes.${attribute}`, canonical(value));
      const all = found.get(label) ?? new Map<string, string>();
      for (const [field, value] of fields) all.set(deposed ? `${field} of deposed ${deposed}` : field, value);
      found.set(label, all);
    }
  }
  return found;
}

/** A number that a double cannot hold keeps its digits. */
function parseExactly(text: string): unknown {
  return parse(text, (_, value) => {
    if (!isLosslessNumber(value)) return value;
    return value.value.replace(/\D/g, "").length > 15 ? { digits: value.value } : Number(value.value);
  });
}

function toFields(object: object): Fields {
  const fields: Fields = new Map();
  for (const [name, value] of Object.entries(object) as [string, Json][]) {
    const text = canonical(UNORDERED.has(name) && Array.isArray(value) ? value.map(canonical).sort() : value);
    const isLeftOut = REWRITTEN.has(name) || (name !== "value" && ZERO_VALUES.has(text));
    if (!isLeftOut) fields.set(name, text);
  }
  return fields;
}

/** The same for two files with the same instances and outputs, whatever their serial, layout or Terraform version. Workspaces store it. */
export function contentHash(state: State): string {
  const instances = state.instances.map((instance) => `${instance.label} ${instanceText(instance)}`).sort();
  return sha256(
    [state.lineage, canonical(valueAt(JSON.parse(state.text) as Json, ["outputs"]) ?? {}), ...instances].join("\n"),
  );
}

function instanceText(instance: Instance): string {
  const objects = [instance, ...instance.deposed].map((object) =>
    canonical([object.schemaVersion, object.attributes, object.private ?? ""]),
  );
  return [instance.provider, instance.providerAlias, instance.tainted, ...objects.sort()].join();
}

function canonical(value: Json): string {
  return JSON.stringify(value, (_, item: Json) =>
    isObject(item) ? Object.fromEntries(Object.entries(item).sort(([a], [b]) => (a < b ? -1 : 1))) : item,
  );
}

/** The state's text with another serial, and every other byte as it was. Terraform writes the serial before any output. */
export function withSerial(state: State, serial: number): string {
  return state.text.replace(
    new RegExp(`("serial"\\s*:\\s*)${state.serial}\\b`),
    (_, key: string) => key + String(serial),
  );
}
