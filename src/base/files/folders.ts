import { existsSync } from "node:fs";
import { dirname, join, sep } from "node:path";

/** Whether a path is a folder, or lies inside it. */
export function isInside(path: string, folder: string): boolean {
  return path === folder || path.startsWith(folder.endsWith(sep) ? folder : folder + sep);
}

/** The deepest folder that holds all of these absolute paths. */
export function commonFolder([first, ...others]: readonly [string, ...string[]]): string {
  let folder = first;
  while (!others.every((other) => isInside(other, folder))) folder = dirname(folder);
  return folder;
}

/** The top of the git repository that holds a folder. Undefined where there is none. */
export function repositoryOf(folder: string): string | undefined {
  if (existsSync(join(folder, ".git"))) return folder;
  return dirname(folder) === folder ? undefined : repositoryOf(dirname(folder));
}
