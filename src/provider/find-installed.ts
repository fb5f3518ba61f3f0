import { readdirSync, statSync } from "node:fs";
import { join, resolve } from "node:path";
import { providerType } from "../state/state.js";

export const PLATFORM = `${process.platform === "win32" ? "windows" : process.platform}_${{ x64: "amd64", ia32: "386" }[process.arch as string] ?? process.arch}`;

/** The binary of one release that `terraform init` installed for a root module, or left in the plugin cache. */
export function findInstalled(root: string, source: string, release: string): string | undefined {
  const { TF_DATA_DIR: dataDir, TF_PLUGIN_CACHE_DIR: cache } = process.env;
  const stores = [resolve(root, dataDir || ".terraform", "providers")];
  // With a cache, init leaves links to it in the data directory. Looking there too covers a wrapper's own data directory.
  if (cache && entries(root).includes(".terraform.lock.hcl")) stores.push(resolve(root, cache));
  const hosts = stores.flatMap((store) => entries(store).map((host) => join(store, host)));
  // The lock file may name the provider under a namespace that it has moved to since the state was written.
  const moved = hosts.flatMap((host) => entries(host).map((namespace) => join(host, namespace, providerType(source))));
  return [...hosts.map((host) => join(host, source.toLowerCase())), ...moved].flatMap((folder) =>
    binariesIn(join(folder, release, PLATFORM), source),
  )[0];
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
