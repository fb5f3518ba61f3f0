// Finds and reads the tfmend.yaml that applies to a root module. Usually the file is in the root module itself. With a
// folder for each environment it is above them: a command in envs/prod uses ../../tfmend.yaml if that file has
// `prod: { dir: envs/prod }`.
import { existsSync, realpathSync } from "node:fs";
import { dirname, join, relative, resolve } from "node:path";
import { decodeText } from "../base/files/decode-text.js";
import { readInput } from "../base/files/read-input.js";
import { UserError } from "../base/user-error.js";
import type { Settings } from "./settings.js";

export const SETTINGS_FILE = "tfmend.yaml";

/** Reads the tfmend.yaml that applies to a root module. Returns empty settings if there is none. */
export async function loadSettings(root: string): Promise<Settings> {
  const path = await settingsPath(root);
  if (existsSync(path)) return readSettings(path);
  if (existsSync(join(root, "tfmend.yml"))) {
    throw new UserError("settings-misnamed", "The settings are in tfmend.yml, where tfmend does not look.", {
      help: "Rename the file to tfmend.yaml.",
    });
  }
  return { environments: {}, decisions: {}, accept: [] };
}

/**
 * Returns the path of the tfmend.yaml that applies to a root module. That is the file in the folder itself or, if there
 * is none, the nearest one above that has the folder as an environment's `dir`. If neither exists, it returns the path
 * that a file in the folder itself would have.
 */
export async function settingsPath(root: string): Promise<string> {
  const pathInRoot = join(root, SETTINGS_FILE);
  if (existsSync(pathInRoot)) return pathInRoot;
  // The loop ends at the top of the file system, which is its own parent.
  for (let folder = resolve(root); folder !== dirname(folder);) {
    folder = dirname(folder);
    const path = relative(".", join(folder, SETTINGS_FILE));
    if (await listsAsEnvironmentDir(path, root)) return path;
  }
  return pathInRoot;
}

/** Returns whether the tfmend.yaml at `path` exists, and has an environment whose `dir` is `root`. */
async function listsAsEnvironmentDir(path: string, root: string): Promise<boolean> {
  // A file without any `dir` belongs to another root module. It is not parsed, so its errors do not matter here.
  const text = existsSync(path) ? await readText(path).catch(() => "") : "";
  if (!/\bdir["']?\s*:/.test(text)) return false;
  const { environments } = await readSettings(path);
  return Object.values(environments).some(({ dir }) => dir && isSameFolder(resolve(dirname(path), dir), root));
}

/** Returns whether two paths lead to the same folder, after following symbolic links. */
export function isSameFolder(a: string, b: string): boolean {
  const realPathOf = (path: string): string => (existsSync(path) ? realpathSync(path) : resolve(path));
  return realPathOf(a) === realPathOf(b);
}

async function readText(path: string): Promise<string> {
  return decodeText(await readInput(path, "a settings file"), path);
}

async function readSettings(path: string): Promise<Settings> {
  // This is imported only now, so that a command without a tfmend.yaml need not load the YAML parser for it.
  const { parseSettings } = await import("./parse-settings.js");
  const settings = parseSettings(await readText(path), path);
  const usesDir = Object.values(settings.environments).some(({ dir }) => dir !== undefined);
  if (!usesDir) return settings;
  // The file also applies in other folders, so its paths cannot be left relative to the current one.
  const folder = resolve(dirname(path));
  return { ...settings, folder, playbooks: settings.playbooks?.map((playbook) => resolve(folder, playbook)) };
}
