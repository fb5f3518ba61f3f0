// Reads a state file, as `terraform state pull` prints it, into a flat list of instances. The file lists each resource
// with its entries, which are the items of its `instances`. For example, the resource `cloudflare_record.www` with
// entries for `index_key` 0 and 1 becomes the instances `cloudflare_record.www[0]` and `cloudflare_record.www[1]`.
import { decodeText } from "../base/files/decode-text.js";
import { extractJson } from "../base/files/extract-json.js";
import { inputName, isZip, readInput } from "../base/files/read-input.js";
import { groupBy } from "../base/group-by.js";
import { formatPath, isObject, type Json, type Path } from "../base/json.js";
import { memoize } from "../base/memoize.js";
import { UserError } from "../base/user-error.js";
import { type Address, formatAddress, parseModule } from "./address.js";
import { findInvalidField, type RawEntry, type RawResource, type RawState } from "./parse/check-format.js";
import { PULL_HELP, refuseLookalikes } from "./parse/refuse-lookalikes.js";
import { unflatten } from "./parse/unflatten.js";
import type { Instance, State, StoredObject } from "./state.js";

/**
 * Matches a provider's address in a state, which may follow a module's address. The groups are the full source, the
 * name alone as Terraform 0.12 wrote it, and the optional alias. The alias has a key if it is from OpenTofu's
 * `for_each`.
 *
 *   provider["registry.terraform.io/cloudflare/cloudflare"].eu
 *   module.site.provider.cloudflare.eu
 */
const PROVIDER_ADDRESS = /(?:^|\.)provider(?:\["([^"]+)"\]|\.([\w-]+))(?:\.([\w-]+(?:\[.*\])?))?$/s;

/** Reads a state from a file, or from standard input if the path is "-". */
export async function readState(path: string): Promise<State> {
  return parseState(await readInput(path, "a state file"), inputName(path));
}

/**
 * Returns a function that works like `readState`, but parses a file again only if its bytes differ from the last
 * call's. It reads the file on every call, so it sees every edit.
 */
export function cachingStateReader(): typeof readState {
  let last: { bytes: Buffer; state: State } | undefined;
  return async (path) => {
    const bytes = await readInput(path, "a state file");
    if (!last?.bytes.equals(bytes)) last = { bytes, state: parseState(bytes, inputName(path)) };
    return last.state;
  };
}

/**
 * Parses the output of `terraform state pull`. It may have log lines around it, from a script that runs Terraform.
 * Throws a `UserError` if it is not a valid state in format 4. `name` is what that error calls the input, such as its
 * path.
 */
export function parseState(content: Uint8Array | string, name = "The state"): State {
  const bytes = typeof content === "string" ? Buffer.from(content) : content;
  const { value, text } = extractJson(decodeStateText(bytes, name), {
    name,
    // Files that only resemble a state are accepted here too, so that `refuseLookalikes` can say what they are.
    recognise: (document) =>
      "serial" in document || "format_version" in document || "backend" in document || "sops" in document,
    help: PULL_HELP,
  });
  refuseLookalikes(value, name);

  const invalidPath = findInvalidField(value);
  // The message has only the field's path, because its value may be a secret.
  if (invalidPath) throw damagedStateError(name, `${formatPath(invalidPath)} is missing or not what format 4 allows`);
  const { lineage, serial, terraform_version: terraformVersion, resources } = value as unknown as RawState;
  return { lineage, serial, terraformVersion, text, instances: readInstances(resources ?? [], name) };
}

/** Decodes a state's bytes, and refuses a saved or printed Terraform plan that was passed in its place. */
function decodeStateText(bytes: Uint8Array, name: string): string {
  const isArchive = isZip(bytes);
  const text = isArchive ? "" : decodeText(bytes, name);
  const isPlanText = !/^\s*\{/.test(text) && /(?:Terraform|OpenTofu) will perform the following actions/.test(text);
  if (!isArchive && !isPlanText) return text;
  const kind = isArchive ? "a saved Terraform plan or another zip archive" : "the text of a Terraform plan";
  throw new UserError("state-is-plan", `${name} is ${kind}, not a state.`, { help: PULL_HELP });
}

/** Returns the instances of all resources. `name` is what an error calls the state. */
function readInstances(resources: readonly RawResource[], name: string): Instance[] {
  // Thousands of resources share a few module and provider addresses, so each is parsed once.
  const parseModuleCached = memoize(parseModule);
  const parseProviderCached = memoize(parseProvider);
  const instances: Instance[] = [];
  resources.forEach((resource, index) => {
    const module = parseModuleCached(resource.module ?? "");
    if (!module) throw damagedStateError(name, `resources[${index}].module is not a module address`);
    // An instance has at most one current entry, and any number of deposed ones with the same key.
    const entriesByKey = groupBy(resource.instances ?? [], (entry) => entry.index_key ?? undefined);
    entriesByKey.forEach((entries, key) => {
      const current = entries.filter(({ deposed }) => !deposed);
      if (current.length > 1) throw damagedStateError(name, `resources[${index}] lists one instance twice`);
      const mainEntry = current[0] ?? entries[0];
      const provider = parseProviderCached(mainEntry.provider ?? resource.provider ?? "");
      if (!provider) throw damagedStateError(name, `resources[${index}].provider is not a provider address`);
      const address = { module, mode: resource.mode, type: resource.type, name: resource.name, key };
      instances.push(toInstance(address, provider, mainEntry, entries));
    });
  });
  const labels = new Set(instances.map(({ label }) => label));
  if (labels.size < instances.length) throw damagedStateError(name, "it lists one address twice");
  return instances;
}

interface ProviderAddress {
  readonly source: string;
  readonly alias: string | undefined;
}

function parseProvider(text: string): ProviderAddress | undefined {
  const [, fullSource, legacyName, alias] = PROVIDER_ADDRESS.exec(text) ?? [];
  const source = fullSource ?? legacyName;
  return source === undefined ? undefined : { source, alias };
}

/**
 * Builds an instance from all its entries. `mainEntry` is the current entry or, if there is none, the first deposed
 * one.
 */
function toInstance(
  address: Address,
  provider: ProviderAddress,
  mainEntry: RawEntry,
  entries: readonly RawEntry[],
): Instance {
  const stored = toStoredObject(address.type, mainEntry);
  // The fields of `stored` are copied one by one, because `...stored` takes several times as long.
  return {
    address,
    label: formatAddress(address),
    provider: provider.source,
    providerAlias: provider.alias,
    tainted: !mainEntry.deposed && mainEntry.status === "tainted",
    deposed: entries.filter(({ deposed }) => deposed).map((entry) => toStoredObject(address.type, entry)),
    type: stored.type,
    schemaVersion: stored.schemaVersion,
    attributes: stored.attributes,
    flat: stored.flat,
    private: stored.private,
    sensitivePaths: stored.sensitivePaths,
  };
}

function toStoredObject(type: string, entry: RawEntry): StoredObject {
  return {
    type,
    schemaVersion: entry.schema_version ?? 0,
    attributes: entry.attributes ?? unflatten(entry.attributes_flat ?? {}),
    flat: entry.attributes ? undefined : (entry.attributes_flat ?? undefined),
    private: entry.private,
    sensitivePaths: (entry.sensitive_attributes ?? []).map(toPath).filter((path) => path.length > 0),
  };
}

/**
 * Converts one item of `sensitive_attributes` to a path. At a step of an unknown form the path ends, so that the whole
 * value reached so far counts as sensitive. If that is the first step, the path is empty, and the caller drops it.
 *
 *   [{ type: "get_attr", value: "config" }, { type: "index", value: { value: 0, type: "number" } }]  ->  ["config", 0]
 */
function toPath(steps: Json): Path {
  const path: (string | number)[] = [];
  for (const step of Array.isArray(steps) ? steps : []) {
    const stepValue = isObject(step) ? step.value : undefined;
    const nameOrIndex = isObject(stepValue) ? stepValue.value : stepValue;
    if (typeof nameOrIndex !== "string" && typeof nameOrIndex !== "number") break;
    path.push(nameOrIndex);
  }
  return path;
}

function damagedStateError(name: string, problem: string): UserError {
  return new UserError("state-damaged", `${name} is a damaged state: ${problem}.`, { help: PULL_HELP });
}
