import { accessSync, constants, statSync } from "node:fs";
import { delimiter, join } from "node:path";

/** Returns whether an executable of this name, such as `tofu`, is in a folder on the PATH. */
export function isOnPath(name: string): boolean {
  const extensions = process.platform === "win32" ? [".exe", ".cmd"] : [""];
  const folders = (process.env.PATH ?? "").split(delimiter).filter(Boolean);
  return folders.some((folder) => extensions.some((extension) => isExecutableFile(join(folder, name + extension))));
}

function isExecutableFile(path: string): boolean {
  try {
    accessSync(path, constants.X_OK);
    return statSync(path).isFile();
  } catch {
    return false;
  }
}
