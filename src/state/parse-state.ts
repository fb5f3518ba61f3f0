import { decodeText } from "../base/files/decode-text.js";
import { extractJson } from "../base/files/extract-json.js";
import { groupBy } from "../base/group-by.js";
import { formatPath, isObject, type Json, type Path } from "../base/json.js";
import { inputName, isZip, readInput } from "../base/files/read-input.js";
import { remember } from "../base/remember.js";
import { UserError } from "../base/user-error.js";
import { type Address, formatAddress, parseModule } from "./address.js";
import { findDamage, type RawObject, type RawResource, type RawState } from "./check-format.js";
import { PULL_HELP, refuseLookalikes } from "./refuse-lookalikes.js";
import type { Instance, State, StoredObject } from "./state.js";
import { unflatten } from "./unflatten.js";

/** `provider["HOST/NAMESPACE/NAME"].ALIAS`, perhaps with a key, or as Terraform 0.12 wrote it, `provider.NAME.ALIAS`. */
const PROVIDER = /(?:^|\.)provider(?:\["([^"]+)"\]|\.([\w-]+))(?:\.([\w-]+(?:\[.*\])?))?$/s;

/** Reads a state from a file, or from standard input for "-". */
export async function readState(path: string): Promise<State> {
  return parseState(await readInput(path, "a state file"), inputName(path));
}

/** A `readState` that reads the file every time, and so sees every edit, but parses the same bytes only once. */
export function stateReader(): typeof readState {
  let last: { bytes: Buffer; state: State } | undefined;
  return async (path) => {
    const bytes = await readInput(path, "a state file");
    if (!last?.bytes.equals(bytes)) last = { bytes, state: parseState(bytes, inputName(path)) };
    return last.state;
  };
}

export function parseState(content: Uint8Array | string, name = "The state"): State {
  const bytes = typeof content === "string" ? Buffer.from(content) : content;
  const { value, text } = extractJson(decodeStateText(bytes, name), {
    name,
    recognise: (document) =>
      "serial" in document || "format_version" in document || "backend" in document || "sops" in document,
    help: PULL_HELP,
  });
  refuseLookalikes(value, name);

  const damage = findDamage(value);
  // Only the place is named: the value there may be a secret.
  if (damage) throw damaged(name, `${formatPath(damage)} is missing or not what format 4 allows`);
  const { lineage, serial, terraform_version: terraformVersion, resources } = value as unknown as RawState;
  return { lineage, serial, terraformVersion, text, instances: readInstances(resources ?? [], name) };
}

function decodeStateText(bytes: Uint8Array, name: string): string {
  const isArchive = isZip(bytes);
  const text = isArchive ? "" : decodeText(bytes, name);
  const isPlanText = !/^\s*\{/.test(text) && /(?:Terraform|OpenTofu) will perform the following actions/.test(text);
  if (!isArchive && !isPlanText) return text;
  const kind = isArchive ? "a saved Terraform plan or another zip archive" : "the text of a Terraform plan";
  throw new UserError("state-is-plan", `${name} is ${kind}, not a state.`, { help: PULL_HELP });
}

function readInstances(resources: readonly RawResource[], name: string): Instance[] {
  // Thousands of resources share a few of each.
  const moduleAt = remember(parseModule);
  const providerAt = remember(parseProvider);
  const instances: Instance[] = [];
  resources.forEach((resource, index) => {
    const module = moduleAt(resource.module ?? "");
    if (!module) throw damaged(name, `resources[${index}].module is not a module address`);
    groupBy(resource.instances ?? [], (object) => object.index_key ?? undefined).forEach((objects, key) => {
      const current = objects.filter(({ deposed }) => !deposed);
      if (current.length > 1) throw damaged(name, `resources[${index}] lists one instance twice`);
      const object = current[0] ?? objects[0];
      const provider = providerAt(object.provider ?? resource.provider ?? "");
      if (!provider) throw damaged(name, `resources[${index}].provider is not a provider address`);
      const address = { module, mode: resource.mode, type: resource.type, name: resource.name, key };
      instances.push(toInstance(address, provider, object, objects));
    });
  });
  if (new Set(instances.map(({ label }) => label)).size < instances.length)
    throw damaged(name, "it lists one address twice");
  return instances;
}

interface ProviderAddress {
  readonly source: string;
  readonly alias: string | undefined;
}

function parseProvider(text: string): ProviderAddress | undefined {
  const [, full, legacyName, alias] = PROVIDER.exec(text) ?? [];
  const source = full ?? legacyName;
  return source === undefined ? undefined : { source, alias };
}

/** `object` is the one of `all` that stands for the instance. */
function toInstance(
  address: Address,
  provider: ProviderAddress,
  object: RawObject,
  all: readonly RawObject[],
): Instance {
  const stored = toStoredObject(address.type, object);
  // Spelled out, since a spread takes several times as long.
  return {
    address,
    label: formatAddress(address),
    provider: provider.source,
    providerAlias: provider.alias,
    tainted: !object.deposed && object.status === "tainted",
    deposed: all.filter(({ deposed }) => deposed).map((deposed) => toStoredObject(address.type, deposed)),
    type: stored.type,
    schemaVersion: stored.schemaVersion,
    attributes: stored.attributes,
    flat: stored.flat,
    private: stored.private,
    sensitivePaths: stored.sensitivePaths,
  };
}

function toStoredObject(type: string, object: RawObject): StoredObject {
  return {
    type,
    schemaVersion: object.schema_version ?? 0,
    attributes: object.attributes ?? unflatten(object.attributes_flat ?? {}),
    flat: object.attributes ? undefined : (object.attributes_flat ?? undefined),
    private: object.private,
    sensitivePaths: (object.sensitive_attributes ?? []).map(toPath).filter((path) => path.length > 0),
  };
}

/** Steps are `{type: "get_attr", value}` or `{type: "index", value: {value}}`. At any other, the path covers all below. */
function toPath(steps: Json): Path {
  const path: (string | number)[] = [];
  for (const step of Array.isArray(steps) ? steps : []) {
    const outer = isObject(step) ? step.value : undefined;
    const value = isObject(outer) ? outer.value : outer;
    if (typeof value !== "string" && typeof value !== "number") break;
    path.push(value);
  }
  return path;
}

function damaged(name: string, problem: string): UserError {
  return new UserError("state-damaged", `${name} is a damaged state: ${problem}.`, { help: PULL_HELP });
}
