import { existsSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { isObject, type Json, type JsonObject, textOf, valueAt } from "../base/json.js";
import { dataFolders } from "../provider/find-installed.js";
import type { Workspace } from "../workspace/workspace.js";

/** The backend that `terraform init` last recorded for a folder. */
export interface BackendStub {
  readonly path: string;
  readonly type: string;
  /** The settings that say where the state is kept, by name. None of them is a credential. */
  readonly location: Readonly<Record<string, string>>;
  /** The Terraform workspace in use. */
  readonly workspace: string;
  /** False where locking is optional, and off. */
  readonly locks: boolean;
}

const LOCATION_SETTINGS = [
  ...["bucket", "key", "prefix", "workspace_key_prefix", "address", "path"],
  ...["storage_account_name", "container_name", "namespace", "secret_suffix", "schema_name", "organization"],
];

/** The backends that lock only where one of these is set. */
const LOCK_SETTINGS: Record<string, string[] | undefined> = {
  s3: ["dynamodb_table", "use_lockfile"],
};

/** Undefined for a local state, and where the record cannot be found or read: Terraform itself reports a damaged one. */
export function readBackendStub({ home, environment }: Workspace): BackendStub | undefined {
  const [folder, second] = dataFolders(home).filter((data) => existsSync(join(data, "terraform.tfstate")));
  if (folder === undefined || second !== undefined) return undefined;
  const path = join(folder, "terraform.tfstate");
  const backend = valueAt(readJson(path), ["backend"]);
  if (!isObject(backend) || !isObject(backend.config) || backend.type === "local") return undefined;
  const { config } = backend;
  const selected = readIfThere(join(folder, "environment")).trim();
  return {
    path,
    type: textOf(backend.type),
    location: locationIn(config),
    locks: LOCK_SETTINGS[textOf(backend.type)]?.some((name) => config[name]) ?? true,
    workspace: environment.runner.workspace ?? (process.env.TF_WORKSPACE || selected || "default"),
  };
}

/** HCP Terraform and Terraform Enterprise, which can run a plan on their own machines. */
export function isHosted(stub: BackendStub | undefined): boolean {
  return stub?.type === "cloud" || stub?.type === "remote";
}

export function locationIn(config: JsonObject): Record<string, string> {
  const settings = LOCATION_SETTINGS.map((name) => [name, withoutCredentials(textOf(config[name]))] as const);
  const hostedName = ["workspaces.name", textOf(valueAt(config, ["workspaces", "name"]))] as const;
  return Object.fromEntries([...settings, hostedName].filter(([, value]) => value !== ""));
}

/** An address can carry a password or a token. */
function withoutCredentials(value: string): string {
  return value.replace(/^(\w+:\/\/)(?:[^/]*@)?([^?]*).*$/s, "$1$2");
}

/** Such as "s3 (bucket acme-test, key edge.tfstate)". */
export function describeBackend({ type, location, workspace }: BackendStub): string {
  const settings = Object.entries(workspace === "default" ? location : { ...location, workspace });
  return settings.length ? `${type} (${settings.map((setting) => setting.join(" ")).join(", ")})` : type;
}

function readIfThere(path: string): string {
  return existsSync(path) ? readFileSync(path, "utf8") : "";
}

function readJson(path: string): Json | undefined {
  try {
    return JSON.parse(readFileSync(path, "utf8")) as Json;
  } catch {
    return undefined;
  }
}
