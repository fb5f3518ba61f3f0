import * as z from "zod";
import { decodeText } from "../base/decode-text.js";
import { extractJson } from "../base/extract-json.js";
import { groupBy } from "../base/group-by.js";
import { formatPath, isObject, type Json, type JsonObject, type Path } from "../base/json.js";
import { inputName, isZip, readInput } from "../base/read-input.js";
import { UserError } from "../base/user-error.js";
import { type Address, formatAddress, isName, parseModule } from "./address.js";
import { PULL_HELP, refuseLookalikes } from "./refuse-lookalikes.js";
import type { Instance, State, StoredObject } from "./state.js";
import { unflatten } from "./unflatten.js";

const Name = z.string().refine(isName, "expected a Terraform name");

const RawObject = z.object({
  index_key: z.union([z.string(), z.int().nonnegative()]).nullish(),
  status: z.string().optional(),
  deposed: z.string().optional(),
  schema_version: z.int().nonnegative().default(0),
  attributes: z.custom<JsonObject>(isObject, "expected an object").nullish(),
  attributes_flat: z.record(z.string(), z.string()).nullish(),
  /** OpenTofu has it here, and not on the resource, where a provider has `for_each`. */
  provider: z.string().optional(),
  sensitive_attributes: z.custom<Json[]>(Array.isArray, "expected a list").nullish(),
  private: z.string().optional(),
});

const RawResource = z.object({
  module: z.string().default(""),
  mode: z.enum(["managed", "data"]),
  type: Name,
  name: Name,
  provider: z.string().optional(),
  instances: z.array(RawObject).nullish(),
});

const RawState = z.object({
  terraform_version: z.string().optional(),
  serial: z.int().nonnegative(),
  lineage: z.string(),
  resources: z.array(RawResource).nullish(),
});

/** `provider["HOST/NAMESPACE/NAME"].ALIAS`, perhaps with a key, or as Terraform 0.12 wrote it, `provider.NAME.ALIAS`. */
const PROVIDER = /(?:^|\.)provider(?:\["([^"]+)"\]|\.([\w-]+))(?:\.([\w-]+(?:\[.*\])?))?$/s;

/** Reads a state from a file, or from standard input for "-". */
export async function readState(path: string): Promise<State> {
  return parseState(await readInput(path, "a state file"), inputName(path));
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

  const raw = RawState.safeParse(value);
  if (!raw.success) {
    // Only the place is named: the value there may be a secret.
    const place = formatPath((raw.error.issues[0]?.path ?? []).filter((step) => typeof step !== "symbol"));
    throw damaged(name, `${place} is missing or not what format 4 allows`);
  }
  const { lineage, serial, terraform_version: terraformVersion, resources } = raw.data;
  const instances = (resources ?? []).flatMap((resource, index) => toInstances(resource, index, name));
  if (new Set(instances.map(({ label }) => label)).size < instances.length)
    throw damaged(name, "it lists one address twice");
  return { lineage, serial, terraformVersion, text, instances };
}

function decodeStateText(bytes: Uint8Array, name: string): string {
  const isArchive = isZip(bytes);
  const text = isArchive ? "" : decodeText(bytes, name);
  const isPlanText = !/^\s*\{/.test(text) && /(?:Terraform|OpenTofu) will perform the following actions/.test(text);
  if (!isArchive && !isPlanText) return text;
  const kind = isArchive ? "a saved Terraform plan or another zip archive" : "the text of a Terraform plan";
  throw new UserError("state-is-plan", `${name} is ${kind}, not a state.`, { help: PULL_HELP });
}

function toInstances(resource: z.infer<typeof RawResource>, index: number, name: string): Instance[] {
  const module = parseModule(resource.module);
  if (!module) throw damaged(name, `resources[${index}].module is not a module address`);

  const { mode, type } = resource;
  return [...groupBy(resource.instances ?? [], (object) => object.index_key ?? undefined)].map(([key, objects]) => {
    const [current, second] = objects.filter(({ deposed }) => !deposed);
    if (second) throw damaged(name, `resources[${index}] lists one instance twice`);
    const object = current ?? objects[0];
    const [, source, legacyName, providerAlias] = PROVIDER.exec(object.provider ?? resource.provider ?? "") ?? [];
    const provider = source ?? legacyName;
    if (!provider) throw damaged(name, `resources[${index}].provider is not a provider address`);
    const address: Address = { module, mode, type, name: resource.name, key };
    return {
      address,
      label: formatAddress(address),
      provider,
      providerAlias,
      tainted: current?.status === "tainted",
      deposed: objects.filter(({ deposed }) => deposed).map((deposed) => toStoredObject(type, deposed)),
      ...toStoredObject(type, object),
    };
  });
}

function toStoredObject(type: string, object: z.infer<typeof RawObject>): StoredObject {
  return {
    type,
    schemaVersion: object.schema_version,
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
