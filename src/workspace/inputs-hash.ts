import { readdir, readFile } from "node:fs/promises";
import { join, resolve } from "node:path";
import { sha256 } from "../base/sha256.js";
import { UserError } from "../base/user-error.js";
import { withoutBlocks } from "../hcl/without-blocks.js";
import { configurationFolders } from "./configuration-hash.js";
import type { Workspace } from "./workspace.js";

const SHAPES_A_PLAN = /\.(?:tf|tofu|tfvars|hcl)(?:\.json)?$|^tfmend\.yaml$/;
/** A folder that serves several environments is given each one's backend in turn. */
const NAMES_A_BACKEND = /\bbackend\s+"\w+"\s*\{/;

/** Changes with any edit to the configuration, its variables or its settings. */
export async function hashInputs(workspace: Workspace): Promise<string> {
  const { home, environment } = workspace;
  const folders = await configurationFolders(workspace, home).catch((error: unknown) => {
    if (error instanceof UserError) return ["."];
    throw error;
  });
  const paths = environment.runner.varFiles.map((file) => resolve(home, file));
  for (const folder of folders) {
    const names = (await readdir(join(home, folder))).sort();
    paths.push(...names.filter((name) => SHAPES_A_PLAN.test(name)).map((name) => join(home, folder, name)));
  }
  const texts = await Promise.all(paths.map((path) => readFile(path, "utf8").catch(() => "")));
  return sha256(
    JSON.stringify(
      texts.map((text) => (NAMES_A_BACKEND.test(text) ? withoutBlocks(text, [["terraform", "backend"]]) : text)),
    ),
  );
}

/** Changes with any decision that would give another repair. */
export function hashDecisions({ environment }: Workspace): string {
  const decisions = Object.entries(environment.decisions).map(([address, one]) => [address, { ...one, reason: "" }]);
  return sha256(JSON.stringify(decisions));
}
