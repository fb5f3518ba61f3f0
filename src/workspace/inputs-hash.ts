// Hashes that workspace.json stores in order to notice edits between two steps. If a .tf file is edited after `verify`,
// for example, the next step is `verify` again and not `push`.
import { readdir, readFile } from "node:fs/promises";
import { join, resolve } from "node:path";
import { sha256 } from "../base/sha256.js";
import { UserError } from "../base/user-error.js";
import { withoutBlocks } from "../hcl/without-blocks.js";
import { configurationFolders } from "./configuration-hash.js";
import type { Workspace } from "./workspace.js";

/** Matches the names of the files that can affect a Terraform plan or its verification. */
const INPUT_FILE_NAME = /\.(?:tf|tofu|tfvars|hcl)(?:\.json)?$|^tfmend\.yaml$/;
const BACKEND_BLOCK_START = /\bbackend\s+"\w+"\s*\{/;

/** Returns a hash that changes with any edit to the configuration, its variable files or tfmend.yaml. */
export async function hashInputs(workspace: Workspace): Promise<string> {
  const { workingDirectory, environment } = workspace;
  // The folders are those of the root module and its local modules. If the configuration cannot be read, as with a
  // syntax error, only the root module's own folder is hashed.
  const folders = await configurationFolders(workspace, workingDirectory).catch((error: unknown) => {
    if (error instanceof UserError) return ["."];
    throw error;
  });
  const paths = environment.runner.varFiles.map((file) => resolve(workingDirectory, file));
  for (const folder of folders) {
    const names = (await readdir(join(workingDirectory, folder))).sort();
    const inputNames = names.filter((name) => INPUT_FILE_NAME.test(name));
    paths.push(...inputNames.map((name) => join(workingDirectory, folder, name)));
  }
  const texts = await Promise.all(paths.map((path) => readFile(path, "utf8").catch(() => "")));
  return sha256(JSON.stringify(texts.map(withoutBackendBlock)));
}

/**
 * The `backend` block is not hashed, because a folder that serves several environments gets the backend of each in
 * turn. A switch to prod must not count as an edit for test.
 */
function withoutBackendBlock(text: string): string {
  return BACKEND_BLOCK_START.test(text) ? withoutBlocks(text, [["terraform", "backend"]]) : text;
}

/**
 * Returns a hash of the environment's `decisions` in tfmend.yaml, such as `{ action: forget }` for an address. If that
 * hash changes, the repair must be planned again. Each `reason` is ignored, because it does not affect the repair.
 */
export function hashDecisions({ environment }: Workspace): string {
  const decisions = Object.entries(environment.decisions);
  const withoutReasons = decisions.map(([address, decision]) => [address, { ...decision, reason: "" }]);
  return sha256(JSON.stringify(withoutReasons));
}
