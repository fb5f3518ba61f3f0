// Reads which backend a folder is initialised for, such as "s3 (bucket acme-test, key edge.tfstate)". tfmend shows that
// in `doctor`, and uses it to refuse the backend of another environment. `terraform init` records the backend in
// .terraform/terraform.tfstate, which holds the backend's settings and none of the state.
import { existsSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { isObject, type Json, type JsonObject, textOf, valueAt } from "../base/json.js";
import { terraformDataFolders } from "../provider/find-installed.js";
import type { Workspace } from "../workspace/workspace.js";

export interface InitialisedBackend {
  /** The path of .terraform/terraform.tfstate. */
  readonly path: string;
  /** The backend's type, such as "s3". */
  readonly type: string;
  /** The settings that say where the state is kept, such as `bucket` and `key`. None of them is a credential. */
  readonly location: Readonly<Record<string, string>>;
  /** The Terraform workspace from tfmend.yaml, or else from TF_WORKSPACE, or else the selected one. */
  readonly terraformWorkspace: string;
  /** False if locking is optional for this type of backend, and is turned off. */
  readonly locks: boolean;
}

/** The settings, of any type of backend, that say where the state is kept. */
const LOCATION_SETTINGS = [
  ...["bucket", "key", "prefix", "workspace_key_prefix", "address", "path"],
  ...["storage_account_name", "container_name", "namespace", "secret_suffix", "schema_name", "organization"],
];

/** A backend of a type that is listed here locks the state only if one of its listed settings is set. */
const LOCK_SETTINGS: Record<string, string[] | undefined> = {
  s3: ["dynamodb_table", "use_lockfile"],
};

/**
 * Returns the backend that `terraform init` last recorded. Returns undefined for a local state, and if the file cannot
 * be found or read. A damaged file is no error here, because Terraform itself reports it.
 */
export function readInitialisedBackend({ workingDirectory, environment }: Workspace): InitialisedBackend | undefined {
  const initialisedFolders = terraformDataFolders(workingDirectory).filter((folder) =>
    existsSync(join(folder, "terraform.tfstate")),
  );
  const [dataFolder] = initialisedFolders;
  // Terragrunt's cache can hold several initialised folders. It is then not known which of them is in use.
  if (dataFolder === undefined || initialisedFolders.length > 1) return undefined;
  const path = join(dataFolder, "terraform.tfstate");
  const backend = valueAt(readJsonIfValid(path), ["backend"]);
  if (!isObject(backend) || !isObject(backend.config) || backend.type === "local") return undefined;
  const { config } = backend;
  const type = textOf(backend.type);
  const selectedWorkspace = readTextOrEmpty(join(dataFolder, "environment")).trim();
  return {
    path,
    type,
    location: locationSettingsIn(config),
    locks: LOCK_SETTINGS[type]?.some((name) => config[name]) ?? true,
    terraformWorkspace: environment.runner.workspace ?? (process.env.TF_WORKSPACE || selectedWorkspace || "default"),
  };
}

/** Returns true for HCP Terraform and Terraform Enterprise, which can run a plan on their own machines. */
export function isHcpTerraform(backend: InitialisedBackend | undefined): boolean {
  return backend?.type === "cloud" || backend?.type === "remote";
}

/** Returns the settings of a backend's configuration that say where the state is kept. */
export function locationSettingsIn(config: JsonObject): Record<string, string> {
  const settings = LOCATION_SETTINGS.map((name) => [name, withoutCredentials(textOf(config[name]))] as const);
  const hcpWorkspaceSetting = ["workspaces.name", textOf(valueAt(config, ["workspaces", "name"]))] as const;
  return Object.fromEntries([...settings, hcpWorkspaceSetting].filter(([, value]) => value !== ""));
}

/** Turns "https://user:password@host/state?token=x" into "https://host/state". A value that is no URL is unchanged. */
function withoutCredentials(value: string): string {
  return value.replace(/^(\w+:\/\/)(?:[^/]*@)?([^?]*).*$/s, "$1$2");
}

/** Returns a text such as "s3 (bucket acme-test, key edge.tfstate)". `backendFingerprint` hashes this text. */
export function describeBackend({ type, location, terraformWorkspace }: InitialisedBackend): string {
  const settings = terraformWorkspace === "default" ? location : { ...location, workspace: terraformWorkspace };
  const descriptions = Object.entries(settings).map(([name, value]) => `${name} ${value}`);
  return descriptions.length ? `${type} (${descriptions.join(", ")})` : type;
}

function readTextOrEmpty(path: string): string {
  return existsSync(path) ? readFileSync(path, "utf8") : "";
}

function readJsonIfValid(path: string): Json | undefined {
  try {
    return JSON.parse(readFileSync(path, "utf8")) as Json;
  } catch {
    return undefined;
  }
}
