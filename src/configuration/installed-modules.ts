import { readFile } from "node:fs/promises";
import { resolve } from "node:path";
import { isObject, type Json, valueAt } from "../base/json.js";

export interface InstalledModule {
  readonly source: string;
  readonly path: string;
}

/** Where `terraform init` put each module, by the names of its calls joined with dots. */
export async function installedModules(root: string): Promise<ReadonlyMap<string, InstalledModule>> {
  const manifest = resolve(root, process.env.TF_DATA_DIR || ".terraform", "modules", "modules.json");
  const records = await readFile(manifest, "utf8")
    .then((text) => valueAt(JSON.parse(text) as Json, ["Modules"]))
    // A missing manifest and a damaged one have the same effect and the same cure: `terraform init`.
    .catch(() => undefined);
  const modules = new Map<string, InstalledModule>();
  for (const { Key: key, Source: source, Dir: directory } of Array.isArray(records) ? records.filter(isObject) : []) {
    if (typeof key !== "string" || typeof directory !== "string") continue;
    modules.set(key, { source: typeof source === "string" ? source : "", path: resolve(root, directory) });
  }
  return modules;
}
