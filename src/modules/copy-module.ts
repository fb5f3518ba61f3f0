// An edit to a remote module in .terraform/modules/ would be lost at the next download. If tfmend.yaml has
// `module.site: { action: copy }`, the module is copied into the repository, where `tfmend fix` can convert it.
import { existsSync } from "node:fs";
import { cp, readdir, readFile, realpath, writeFile } from "node:fs/promises";
import { basename, dirname, join, relative, sep } from "node:path";
import { execa } from "execa";
import { commonFolder, isInside } from "../base/files/folders.js";
import { firstFreeName } from "../base/first-free-name.js";
import { localSource, readModuleCall } from "./edit-call.js";
import type { RemoteCall } from "./remote-calls.js";

/** The file that says where a copied module came from. */
export const ORIGIN_FILE = "ORIGIN.tfmend.md";
/** Matches the names that are left out of a copy: git's files, caches and states. */
const NOT_COPIED = /^(?:\.git\w*|\.terraform|\.terragrunt-cache|\.tfmend|node_modules|.*\.tfstate(?:\..*)?)$/;
const LICENCE_FILE = /^(?:licen[cs]e|notice)/i;

/**
 * Copies a remote module to `modules/NAME` in the root module, and points its call at the copy. NAME is the label of
 * the `module` block. Calls with the same source and version share one copy. Returns the copy's folder.
 *
 *   source  = "acme/site/cloudflare"
 *   version = "1.2.0"
 *   ->
 *   # Copied from acme/site/cloudflare, version 1.2.0
 *   source = "./modules/site"
 */
export async function copyRemoteModule(rootFolder: string, { address, file, folders }: RemoteCall): Promise<string> {
  const name = address.slice(address.lastIndexOf(".") + 1);
  const call = await readModuleCall(file, name);
  const origin = [withoutCredentials(call.source), call.version].filter(Boolean).join(", version ");

  // `folders` has the module's own folder first, and then those of the local modules that it calls, such as
  // `../record`. The folder that contains all of them is copied.
  const installedFolder = commonFolder(folders);
  const preferredFolder = join(await realpath(rootFolder), "modules", name);
  const copy = await copyWithOrigin(installedFolder, preferredFolder, origin);

  const moduleInCopy = join(copy, relative(installedFolder, folders[0]));
  // A local source must have no `version`, and undefined removes that argument.
  await call.rewrite(localSource(dirname(file), moduleInCopy), undefined, `Copied from ${origin}`);
  return copy;
}

/**
 * Copies `installedFolder` to `preferredFolder`, adds the origin file, and returns the copy's folder. If `modules/site`
 * is taken, the copy goes to `modules/site_2`. If an earlier copy has the same origin, nothing is copied, and the
 * folder of the earlier copy is returned.
 */
export async function copyWithOrigin(
  installedFolder: string,
  preferredFolder: string,
  origin: string,
): Promise<string> {
  const originText = `# Origin\n\ntfmend copied this module from ${origin}.\n`;
  const earlierCopy = await findEarlierCopy(dirname(preferredFolder), originText);
  if (earlierCopy !== undefined) return earlierCopy;

  const copy = firstFreeName(preferredFolder, (path) => existsSync(path));
  await copyFolder(installedFolder, copy);

  const checkout = await findModuleCheckout(installedFolder, copy);
  const commitText = checkout ? `It was at commit ${await gitOutput(installedFolder, "rev-parse", "HEAD")}.\n` : "";
  await writeFile(
    join(copy, ORIGIN_FILE),
    `${originText}${commitText}It has been converted here since, and no longer follows its origin.\n`,
  );
  if (checkout) await copyLicenceFiles(checkout, copy);
  return copy;
}

/** Returns the folder inside `modulesFolder` whose origin file starts with `originText`, if there is one. */
async function findEarlierCopy(modulesFolder: string, originText: string): Promise<string | undefined> {
  for (const name of await readdir(modulesFolder).catch(() => [])) {
    const folder = join(modulesFolder, name);
    const text = await readFile(join(folder, ORIGIN_FILE), "utf8").catch(() => "");
    if (text.startsWith(originText)) return folder;
  }
  return undefined;
}

/**
 * Returns the top folder of the git checkout that the module was installed from, such as .terraform/modules/site.
 * Returns undefined if the module has no checkout of its own.
 */
async function findModuleCheckout(installedFolder: string, copy: string): Promise<string | undefined> {
  const checkout = await gitOutput(installedFolder, "rev-parse", "--show-toplevel");
  // For a module without a checkout, git answers with the user's own repository. That repository contains the new copy,
  // and a module's checkout does not.
  const belongsToModule =
    checkout.includes(`${sep}modules${sep}`) && isInside(installedFolder, checkout) && !isInside(copy, checkout);
  return belongsToModule ? checkout : undefined;
}

/** Returns what git prints, or "" if it fails. */
async function gitOutput(folder: string, ...args: string[]): Promise<string> {
  const { failed, stdout } = await execa("git", args, { cwd: folder, reject: false });
  return failed ? "" : stdout;
}

/** The module may be only a subfolder of its checkout, whose licence files are at the top. */
async function copyLicenceFiles(checkout: string, copy: string): Promise<void> {
  for (const name of await readdir(checkout)) {
    if (LICENCE_FILE.test(name)) await cp(join(checkout, name), join(copy, name), { recursive: true });
  }
}

/** Copies a module's folder, without git's files, caches and states. */
export function copyFolder(from: string, to: string): Promise<void> {
  return cp(from, to, {
    recursive: true,
    verbatimSymlinks: true,
    filter: (path) => path === from || !NOT_COPIED.test(basename(path)),
  });
}

/**
 * Removes the user, the password and every query parameter but `ref` from a module's source, as they may be secret.
 *
 *   git::https://me:token@example.com/site.git?sshkey=abc&ref=v1
 *   ->
 *   git::https://example.com/site.git?ref=v1
 */
export function withoutCredentials(source: string): string {
  const [url = "", query = ""] = source.split("?");
  const ref = new URLSearchParams(query).get("ref");
  const urlWithoutUser = url.replace(/(:\/\/)[^/]*@/, "$1");
  return ref ? `${urlWithoutUser}?ref=${ref}` : urlWithoutUser;
}
