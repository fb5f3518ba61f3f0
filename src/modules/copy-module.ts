import { existsSync } from "node:fs";
import { cp, readdir, readFile, realpath, writeFile } from "node:fs/promises";
import { basename, dirname, join, relative, sep } from "node:path";
import { execa } from "execa";
import { commonFolder, isInside } from "../base/files/folders.js";
import { firstFree } from "../base/first-free.js";
import { localSource, readCall } from "./edit-call.js";
import type { RemoteCall } from "./remote-calls.js";

/** The file that says where a copied module came from. */
export const ORIGIN_FILE = "ORIGIN.tfmend.md";
/** What a copy of a module needs none of. */
const NOT_COPIED = /^(?:\.git\w*|\.terraform|\.terragrunt-cache|\.tfmend|node_modules|.*\.tfstate(?:\..*)?)$/;

/**
 * Copies a remote module to `modules/NAME` in the root module, and has its call use the copy. Calls of the same source
 * and version share one copy. Gives the copy's folder.
 */
export async function copyRemoteModule(root: string, { address, file, folders }: RemoteCall): Promise<string> {
  const name = address.slice(address.lastIndexOf(".") + 1);
  const call = await readCall(file, name);
  const origin = [withoutCredentials(call.source), call.version].filter(Boolean).join(", version ");
  const top = commonFolder(folders);
  const copy = await copyWithOrigin(top, join(await realpath(root), "modules", name), origin);
  await call.rewrite(
    localSource(dirname(file), join(copy, relative(top, folders[0]))),
    undefined,
    `Copied from ${origin}`,
  );
  return copy;
}

/** Copies to the wanted folder or, where that is taken, to one with a number. A copy of the same origin serves again. */
export async function copyWithOrigin(installed: string, wanted: string, origin: string): Promise<string> {
  const heading = `# Origin\n\ntfmend copied this module from ${origin}`;
  for (const name of await readdir(dirname(wanted)).catch(() => [])) {
    const note = await readFile(join(dirname(wanted), name, ORIGIN_FILE), "utf8").catch(() => "");
    if (note.startsWith(`${heading}.\n`)) return join(dirname(wanted), name);
  }
  const copy = firstFree(wanted, (path) => existsSync(path));
  await copyFolder(installed, copy);
  const git = (...args: string[]): Promise<string> =>
    execa("git", args, { cwd: installed, reject: false }).then(({ failed, stdout }) => (failed ? "" : stdout));
  // Without a repository of its own, git would answer for the user's.
  const checkout = await git("rev-parse", "--show-toplevel");
  const isOwnCheckout =
    checkout.includes(`${sep}modules${sep}`) && isInside(installed, checkout) && !isInside(copy, checkout);
  const commit = isOwnCheckout ? `It was at commit ${await git("rev-parse", "HEAD")}.\n` : "";
  await writeFile(
    join(copy, ORIGIN_FILE),
    `${heading}.\n${commit}It has been converted here since, and no longer follows its origin.\n`,
  );
  for (const name of isOwnCheckout ? await readdir(checkout) : []) {
    if (/^(?:licen[cs]e|notice)/i.test(name)) await cp(join(checkout, name), join(copy, name), { recursive: true });
  }
  return copy;
}

export function copyFolder(from: string, to: string): Promise<void> {
  return cp(from, to, {
    recursive: true,
    verbatimSymlinks: true,
    filter: (path) => path === from || !NOT_COPIED.test(basename(path)),
  });
}

/** A source can carry a password or a key. Only its `ref` is kept of the query. */
export function withoutCredentials(source: string): string {
  const [address = "", query = ""] = source.split("?");
  const ref = new URLSearchParams(query).get("ref");
  return address.replace(/(:\/\/)[^/]*@/, "$1") + (ref ? `?ref=${ref}` : "");
}
