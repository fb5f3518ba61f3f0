// With `prod: { after: test }`, a CI job for prod must check that test was applied with the same configuration. So
// test's receipt, the file that says that test is done, holds a hash of the configuration. This file computes that
// hash, which must be equal on every machine: a checkout with CRLF line ends or another `backend` block has the same
// hash, and one with `ttl = 300` in place of `ttl = 1` does not.
import { existsSync } from "node:fs";
import { readdir, readFile, realpath } from "node:fs/promises";
import { dirname, join, relative, resolve, sep } from "node:path";
import { sha256 } from "../base/sha256.js";
import { UserError } from "../base/user-error.js";
import { withoutBlocks } from "../hcl/without-blocks.js";
import { readTerragruntUnit } from "../terraform/terragrunt.js";
import type { Workspace } from "./workspace.js";

/**
 * Matches names such as main.tf, main.tofu, main.tf.json and terragrunt.hcl, but no hidden file, which Terraform
 * ignores. Variable files and backend files are not hashed: they differ by environment, and a CI job may have only
 * those of its own environment.
 */
const HASHED_FILE_NAME = /^[^.].*\.(?:tf|tofu)(?:\.json)?$|^(?:terragrunt|root)\.hcl$/s;
const BACKEND_BLOCKS = [
  ["terraform", "backend"],
  ["terraform", "cloud"],
];
/** Matches what is left of a file that had only a backend: `terraform {}`, in HCL or in JSON. */
const EMPTY_TERRAFORM_BLOCK = /^(?:terraform\s*\{\s*\}|\{"terraform":\{\}\})$/;

/**
 * Returns the folders of the root module and its local modules, relative to `base`, such as `[".", "modules/site"]`.
 * Remote modules are left out, because the `module` block that pins their version is hashed.
 */
export async function configurationFolders(
  { workingDirectory, environment }: Workspace,
  base: string,
): Promise<string[]> {
  const realBase = await realpath(base);
  const root = await realpath(workingDirectory);
  const terragruntSource = (await readTerragruntUnit(environment.runner.terraform, workingDirectory))?.source;
  // A Terragrunt unit includes files from the folders above it.
  const folders =
    terragruntSource === undefined
      ? await localModuleFolders(root)
      : [...folderAndParents(root, realBase), ...(await localModuleFolders(resolve(root, terragruntSource)))];
  const relativeFolders = folders.map((folder) => relative(realBase, folder).replaceAll(sep, "/") || ".");
  return [...new Set(relativeFolders)].sort();
}

/**
 * Returns `root` and the folders of the local modules that it calls. Returns an empty list if `root` holds no
 * configuration, as when a Terragrunt source is a URL, or a unit has only generated files.
 */
async function localModuleFolders(root: string): Promise<string[]> {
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

/** Returns a folder and its parents, up to and including `topFolder`. */
function folderAndParents(folder: string, topFolder: string): string[] {
  return folder.startsWith(topFolder + sep) ? [folder, ...folderAndParents(dirname(folder), topFolder)] : [folder];
}

/** Hashes the configuration files in `folders`, which are relative to `base`. A missing folder counts as empty. */
export async function hashConfiguration(base: string, folders: readonly string[]): Promise<string> {
  const lines: string[] = [];
  for (const folder of folders) {
    const names = await readdir(resolve(base, folder)).catch(() => []);
    const hashedNames = names.filter((name) => HASHED_FILE_NAME.test(name)).sort();
    for (const name of hashedNames) {
      const text = await readFile(join(resolve(base, folder), name), "utf8").catch(() => "");
      const normalised = normaliseForHash(text);
      if (normalised) lines.push(`${sha256(normalised)}  ${folder}/${name}`);
    }
  }
  return sha256(lines.join("\n"));
}

/**
 * Returns a file's text without its backend, blank lines and indents. A file that only names a backend becomes "",
 * which `hashConfiguration` skips, because pipelines often generate such a file.
 */
function normaliseForHash(text: string): string {
  const lines = withoutBlocks(text, BACKEND_BLOCKS).split("\n");
  const normalised = lines
    .map((line) => line.trim())
    .filter(Boolean)
    .join("\n");
  return EMPTY_TERRAFORM_BLOCK.test(normalised) ? "" : normalised;
}
