// Finds the provider binary that `terraform init` installed, so that tfmend can run it without being given
// `--provider`. For `cloudflare/cloudflare` 5.22.0, the binary is usually in the folder
// .terraform/providers/registry.terraform.io/cloudflare/cloudflare/5.22.0/linux_amd64.
import { readdirSync, statSync } from "node:fs";
import { join, resolve } from "node:path";
import { providerType } from "../state/state.js";

/** Terraform names a platform as Go does. These are the architectures for which Node.js has another name. */
const GO_ARCHITECTURES: Readonly<Record<string, string>> = { x64: "amd64", ia32: "386" };
const GO_SYSTEM = process.platform === "win32" ? "windows" : process.platform;

/** Terraform's name for this machine's platform, such as `linux_amd64`. */
export const PLATFORM = `${GO_SYSTEM}_${GO_ARCHITECTURES[process.arch] ?? process.arch}`;

/** How many levels of folders are searched below a Terragrunt cache. */
const MAX_TERRAGRUNT_DEPTH = 8;

/**
 * Returns the path of the binary of one release that `terraform init` installed for a root module or left in the plugin
 * cache, or undefined if there is none. `source` is an address such as `cloudflare/cloudflare`.
 */
export function findInstalledBinary(root: string, source: string, release: string): string | undefined {
  const hostFolders = providerStores(root).flatMap(pathsIn);
  const underSource = hostFolders.map((host) => join(host, source.toLowerCase()));
  // The provider may have moved to another namespace since the state was written, and the lock file may use the new
  // one.
  const underAnyNamespace = hostFolders.flatMap(pathsIn).map((namespace) => join(namespace, providerType(source)));
  const providerFolders = [...underSource, ...underAnyNamespace];
  return providerFolders.flatMap((folder) => binariesIn(join(folder, release, PLATFORM), source))[0];
}

/**
 * Returns the folders that providers are installed in. Each has a subfolder for a host, such as registry.terraform.io.
 */
function providerStores(root: string): string[] {
  const stores = terraformDataFolders(root).map((folder) => join(folder, "providers"));
  // With a plugin cache, `init` only puts links to the cache in the data folder. Searching the cache itself also finds
  // the binary if the user runs Terraform through a script that sets a data folder of its own. The cache is shared by
  // all root modules, so it counts only if a lock file shows that this one has been initialised.
  const cache = process.env.TF_PLUGIN_CACHE_DIR;
  if (cache && namesIn(root).includes(".terraform.lock.hcl")) stores.push(resolve(root, cache));
  return stores;
}

/** Returns the folders, usually just `.terraform`, that `init` may have used for a root module or a Terragrunt unit. */
export function terraformDataFolders(root: string): string[] {
  const folders = [root, ...terragruntModules(root)].map((module) =>
    resolve(module, process.env.TF_DATA_DIR || ".terraform"),
  );
  return [...new Set(folders)];
}

/**
 * Returns the initialised folders in the cache of a Terragrunt unit, which is a folder with a terragrunt.hcl. They have
 * no fixed depth, because a `source` such as `repo//modules/dns` names a subfolder of what Terragrunt downloads.
 */
function terragruntModules(unit: string): string[] {
  if (!namesIn(unit).includes("terragrunt.hcl")) return [];
  const cache = resolve(unit, process.env.TG_DOWNLOAD_DIR || ".terragrunt-cache");
  return findInitialisedFolders(cache, MAX_TERRAGRUNT_DEPTH);
}

function findInitialisedFolders(folder: string, depthLeft: number): string[] {
  const names = namesIn(folder);
  if (names.includes(".terraform")) return [folder];
  if (depthLeft === 0) return [];
  const visibleNames = names.filter((name) => !name.startsWith("."));
  return visibleNames.flatMap((name) => findInitialisedFolders(join(folder, name), depthLeft - 1));
}

/** Returns how a binary's name starts: `terraform-provider-cloudflare` for the source `cloudflare/cloudflare`. */
export function binaryName(source: string): string {
  return `terraform-provider-${providerType(source)}`;
}

/** Returns the paths of the provider's binaries in a folder. Subfolders are not searched. */
export function binariesIn(folder: string, source: string): string[] {
  return namesIn(folder)
    .filter((name) => name.startsWith(binaryName(source)))
    .map((name) => join(folder, name))
    .filter((path) => statSync(path, { throwIfNoEntry: false })?.isFile());
}

/**
 * Returns the release in a binary's name (`terraform-provider-cloudflare_v5.22.0`), or else in the folders that
 * Terraform installs it under (`5.22.0/linux_amd64/`).
 */
export function releaseInPath(binary: string): string | undefined {
  // This matches 5.22.0, and also a pre-release such as 5.19.0-beta.1.
  const release = String.raw`(\d+\.\d+\.\d+(?:-(?:alpha|beta|rc)\.?\d+)?)`;
  const inName = new RegExp(String.raw`_v${release}[^\\/]*$`);
  const inFolders = new RegExp(String.raw`[\\/]${release}[\\/]\w+_\w+[\\/][^\\/]+$`);
  return (inName.exec(binary) ?? inFolders.exec(resolve(binary)))?.[1];
}

function pathsIn(folder: string): string[] {
  return namesIn(folder).map((name) => join(folder, name));
}

/** Returns the sorted names in a folder, or none if it cannot be read. */
function namesIn(folder: string): string[] {
  try {
    return readdirSync(folder).sort();
  } catch {
    return [];
  }
}
