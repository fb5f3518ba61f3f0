import { existsSync, realpathSync } from "node:fs";
import { dirname, join, relative, resolve } from "node:path";
import { decodeText } from "../base/files/decode-text.js";
import { readInput } from "../base/files/read-input.js";
import { UserError } from "../base/user-error.js";
import type { Settings } from "./settings.js";

export const SETTINGS_FILE = "tfmend.yaml";

/** The settings that apply in a folder, or the defaults where there are none. */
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

/** A folder's own tfmend.yaml, or else the nearest one above that names it as a `dir`. Failing both, where its own would be. */
export async function settingsPath(root: string): Promise<string> {
  const own = join(root, SETTINGS_FILE);
  if (existsSync(own)) return own;
  for (let folder = resolve(root); folder !== dirname(folder);) {
    folder = dirname(folder);
    const path = relative(".", join(folder, SETTINGS_FILE));
    if (await namesFolder(path, root)) return path;
  }
  return own;
}

async function namesFolder(path: string, root: string): Promise<boolean> {
  // A file that has no `dir` is another root module's, and its faults are no concern here.
  const text = existsSync(path) ? await readText(path).catch(() => "") : "";
  if (!/\bdir["']?\s*:/.test(text)) return false;
  const { environments } = await readSettings(path);
  return Object.values(environments).some(({ dir }) => dir && isSameFolder(resolve(dirname(path), dir), root));
}

export function isSameFolder(a: string, b: string): boolean {
  const real = (path: string): string => (existsSync(path) ? realpathSync(path) : resolve(path));
  return real(a) === real(b);
}

async function readText(path: string): Promise<string> {
  return decodeText(await readInput(path, "a settings file"), path);
}

async function readSettings(path: string): Promise<Settings> {
  const { parseSettings } = await import("./parse-settings.js");
  const settings = parseSettings(await readText(path), path);
  if (Object.values(settings.environments).every(({ dir }) => dir === undefined)) return settings;
  const folder = resolve(dirname(path));
  return { ...settings, folder, playbooks: settings.playbooks?.map((playbook) => resolve(folder, playbook)) };
}
