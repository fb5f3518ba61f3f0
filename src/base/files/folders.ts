import { existsSync } from "node:fs";
import { dirname, join, sep } from "node:path";

/** Returns whether `path` is `folder` itself or is inside it. `/a/b` is inside `/a`, and `/ab` is not. */
export function isInside(path: string, folder: string): boolean {
  return path === folder || path.startsWith(folder.endsWith(sep) ? folder : folder + sep);
}

/** Returns the deepest folder that contains all of these absolute paths: `/a` for `/a/b` and `/a/c/d`. */
export function commonFolder([firstPath, ...otherPaths]: readonly [string, ...string[]]): string {
  let folder = firstPath;
  while (!otherPaths.every((path) => isInside(path, folder))) folder = dirname(folder);
  return folder;
}

/**
 * Returns the top folder of the git repository that contains a folder: `/repo` for `/repo/edge/dns` if `/repo/.git`
 * exists. Returns undefined outside a repository.
 */
export function repositoryOf(folder: string): string | undefined {
  if (existsSync(join(folder, ".git"))) return folder;
  return dirname(folder) === folder ? undefined : repositoryOf(dirname(folder));
}
