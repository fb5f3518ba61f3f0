import { readdir, stat } from "node:fs/promises";
import { join, resolve } from "node:path";
import { configurationFolders } from "./configuration-hash.js";
import type { Workspace } from "./workspace.js";

const SHAPES_A_PLAN = /\.(?:tf|tofu|tfvars|hcl)(?:\.json)?$|^tfmend\.yaml$/;

/** Whether a file of the configuration, its variables or its settings was saved after a time. */
export async function isEditedSince(workspace: Workspace, time: string): Promise<boolean> {
  const { home, environment } = workspace;
  const paths = environment.runner.varFiles.map((file) => resolve(home, file));
  for (const folder of await configurationFolders(workspace, home)) {
    const names = await readdir(join(home, folder));
    paths.push(...names.filter((name) => SHAPES_A_PLAN.test(name)).map((name) => join(home, folder, name)));
  }
  const files = await Promise.all(paths.map((path) => stat(path).catch(() => undefined)));
  return files.some((file) => file !== undefined && file.mtimeMs > Date.parse(time));
}
