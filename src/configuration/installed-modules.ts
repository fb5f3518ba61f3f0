// Finds the files of a remote module. `terraform init` downloads each one, and lists it in
// .terraform/modules/modules.json:
//
//   { "Key": "site.dns", "Source": "registry.terraform.io/acme/dns/cloudflare", "Dir": ".terraform/modules/site.dns" }
import { readFile } from "node:fs/promises";
import { resolve } from "node:path";
import { isObject, type Json, valueAt } from "../base/json.js";

export interface InstalledModule {
  readonly source: string;
  /** The absolute path of the module's directory. */
  readonly path: string;
}

/**
 * Returns the modules that `terraform init` has installed. The key is the names of a module's calls, joined with dots:
 * `site.dns` for `module.site.module.dns`.
 */
export async function installedModules(root: string): Promise<ReadonlyMap<string, InstalledModule>> {
  const manifest = resolve(root, process.env.TF_DATA_DIR || ".terraform", "modules", "modules.json");
  const records = await readFile(manifest, "utf8")
    .then((text) => valueAt(JSON.parse(text) as Json, ["Modules"]))
    // A damaged manifest is treated like a missing one, because `terraform init` corrects both.
    .catch(() => undefined);
  const modules = new Map<string, InstalledModule>();
  if (!Array.isArray(records)) return modules;
  for (const { Key: key, Source: source, Dir: directory } of records.filter(isObject)) {
    if (typeof key !== "string" || typeof directory !== "string") continue;
    modules.set(key, { source: typeof source === "string" ? source : "", path: resolve(root, directory) });
  }
  return modules;
}
