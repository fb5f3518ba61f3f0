import { existsSync } from "node:fs";
import { readdir, readFile, realpath } from "node:fs/promises";
import { dirname, join, relative, resolve, sep } from "node:path";
import { sha256 } from "../base/sha256.js";
import { UserError } from "../base/user-error.js";
import { withoutBlocks } from "../hcl/without-blocks.js";
import { describeUnit } from "../terraform/terragrunt.js";
import type { Workspace } from "./workspace.js";

/** Variable files and backend files are left out: they differ by environment, and a job may have only its own. */
const HASHED = /^[^.].*\.(?:tf|tofu)(?:\.json)?$|^(?:terragrunt|root)\.hcl$/s;
const BACKENDS = [
  ["terraform", "backend"],
  ["terraform", "cloud"],
];

/** The folders of the root module and its local modules, from `base`. A remote module is covered by the block that pins it. */
export async function configurationFolders({ home, environment }: Workspace, base: string): Promise<string[]> {
  const [top, root] = [await realpath(base), await realpath(home)];
  const source = (await describeUnit(environment.runner.terraform, home))?.source;
  const folders =
    source === undefined
      ? await moduleFolders(root)
      : [...foldersUpTo(root, top), ...(await moduleFolders(resolve(root, source)))];
  return [...new Set(folders.map((folder) => relative(top, folder).replaceAll(sep, "/") || "."))].sort();
}

/** None where a Terragrunt source is a URL, or a unit has only generated files. */
async function moduleFolders(root: string): Promise<string[]> {
  if (!existsSync(root)) return [];
  const { readConfiguration } = await import("../configuration/read-configuration.js");
  try {
    const modules = [...(await readConfiguration(root)).modules.values()];
    return modules.filter(({ remote }) => !remote).map(({ directory }) => resolve(root, directory));
  } catch (error) {
    if (error instanceof UserError && error.code === "no-configuration") return [];
    throw error;
  }
}

/** A unit includes files from the folders above it. */
function foldersUpTo(folder: string, top: string): string[] {
  return folder.startsWith(top + sep) ? [folder, ...foldersUpTo(dirname(folder), top)] : [folder];
}

/** The same in every checkout of one configuration, whatever its line ends, indentation and backend. */
export async function hashConfiguration(base: string, folders: readonly string[]): Promise<string> {
  const lines: string[] = [];
  for (const folder of folders) {
    const names = await readdir(resolve(base, folder)).catch(() => []);
    for (const name of names.filter((entry) => HASHED.test(entry)).sort()) {
      const text = essence(await readFile(join(resolve(base, folder), name), "utf8").catch(() => ""));
      if (text) lines.push(`${sha256(text)}  ${folder}/${name}`);
    }
  }
  return sha256(lines.join("\n"));
}

/** Nothing is left of a file that only names a backend, which pipelines often write for themselves. */
function essence(text: string): string {
  const lines = withoutBlocks(text, BACKENDS).split("\n");
  const kept = lines
    .map((line) => line.trim())
    .filter(Boolean)
    .join("\n");
  return /^(?:terraform\s*\{\s*\}|\{"terraform":\{\}\})$/.test(kept) ? "" : kept;
}
