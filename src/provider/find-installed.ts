import { readdirSync, statSync } from "node:fs";
import { join, resolve } from "node:path";
import { providerType } from "../state/state.js";

export const PLATFORM = `${process.platform === "win32" ? "windows" : process.platform}_${{ x64: "amd64", ia32: "386" }[process.arch as string] ?? process.arch}`;

/** The binary of one release that `terraform init` installed for a root module, or left in the plugin cache. */
export function findInstalled(root: string, source: string, release: string): string | undefined {
  const { TF_PLUGIN_CACHE_DIR: cache } = process.env;
  const stores = dataFolders(root).map((folder) => join(folder, "providers"));
  // With a cache, init leaves links to it in the data directory. Looking there too covers a wrapper's own data directory.
  if (cache && entries(root).includes(".terraform.lock.hcl")) stores.push(resolve(root, cache));
  const hosts = stores.flatMap((store) => entries(store).map((host) => join(store, host)));
  // The lock file may name the provider under a namespace that it has moved to since the state was written.
  const moved = hosts.flatMap((host) => entries(host).map((namespace) => join(host, namespace, providerType(source))));
  return [...hosts.map((host) => join(host, source.toLowerCase())), ...moved].flatMap((folder) =>
    binariesIn(join(folder, release, PLATFORM), source),
  )[0];
}

/** Where `terraform init` may have kept its files for a root module or a Terragrunt unit. */
export function dataFolders(root: string): string[] {
  const folders = [root, ...terragruntModules(root)].map((module) =>
    resolve(module, process.env.TF_DATA_DIR || ".terraform"),
  );
  return [...new Set(folders)];
}

/** The initialised folders in a Terragrunt unit's cache. A source with `//` puts its module at any depth. */
function terragruntModules(unit: string): string[] {
  const below = (folder: string, depth: number): string[] => {
    const names = entries(folder);
    if (names.includes(".terraform")) return [folder];
    if (depth === 0) return [];
    return names.filter((name) => !name.startsWith(".")).flatMap((name) => below(join(folder, name), depth - 1));
  };
  if (!entries(unit).includes("terragrunt.hcl")) return [];
  return below(resolve(unit, process.env.TG_DOWNLOAD_DIR || ".terragrunt-cache"), 8);
}

export function binaryName(source: string): string {
  return `terraform-provider-${providerType(source)}`;
}

/** The provider binaries that lie directly in a folder. */
export function binariesIn(folder: string, source: string): string[] {
  return entries(folder)
    .filter((name) => name.startsWith(binaryName(source)))
    .map((name) => join(folder, name))
    .filter((path) => statSync(path, { throwIfNoEntry: false })?.isFile());
}

/** The release in a binary's name, or else in the folders that Terraform installs it under. */
export function releaseInPath(binary: string): string | undefined {
  const release = String.raw`(\d+\.\d+\.\d+(?:-(?:alpha|beta|rc)\.?\d+)?)`;
  const inName = new RegExp(String.raw`_v${release}[^\\/]*$`);
  const inFolders = new RegExp(String.raw`[\\/]${release}[\\/]\w+_\w+[\\/][^\\/]+$`);
  return (inName.exec(binary) ?? inFolders.exec(resolve(binary)))?.[1];
}

function entries(folder: string): string[] {
  try {
    return readdirSync(folder).sort();
  } catch {
    return [];
  }
}
