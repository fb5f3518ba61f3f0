import { existsSync } from "node:fs";
import { readFile } from "node:fs/promises";
import { basename, dirname, join, relative } from "node:path";
import { isInside } from "../base/files/folders.js";
import { firstFree } from "../base/first-free.js";
import { groupBy } from "../base/group-by.js";
import { type FileChange, writeFiles } from "../editable/write-files.js";
import { copyFolder } from "./copy-module.js";
import { localSource } from "./edit-call.js";
import { Callers, type SharedModule } from "./find-callers.js";

/** Whether the other root modules can be left a copy. Not where the module's folder holds a root module itself. */
export function canLeaveCopy({ folder, roots }: SharedModule, ownRoot: string): boolean {
  return ![ownRoot, ...roots].some((root) => isInside(root, folder));
}

/**
 * Copies each shared module to a folder beside it, such as `site-v4`, and has every caller but this root module's own use
 * the copy. Gives the copies.
 */
export async function leaveCopies(
  shared: readonly SharedModule[],
  callers: Callers,
  { own, suffix }: { own: ReadonlySet<string>; suffix: string },
): Promise<string[]> {
  // A module that both sides call, and that calls a shared one, must be copied too.
  const leadsToShared = (folder: string): boolean => shared.some((one) => callers.calledFrom(folder).has(one.folder));
  const theirs = new Set(shared.flatMap(({ roots }) => roots.flatMap((root) => [...callers.calledFrom(root)])));
  const folders = [...theirs].filter((folder) => own.has(folder) && leadsToShared(folder));
  const outermost = folders.filter((folder) => !folders.some((other) => other !== folder && isInside(folder, other)));
  const copies = new Map(
    outermost.map((folder) => [folder, firstFree(`${folder}-${suffix}`, (path) => existsSync(path))]),
  );
  for (const [folder, copy] of copies) await copyFolder(folder, copy);

  const inCopy = (path: string): string => {
    const [folder, copy] = [...copies].find(([one]) => isInside(path, one)) ?? [];
    return folder && copy ? join(copy, relative(folder, path)) : path;
  };
  const calls = callers.calls.filter(({ file, target }) => theirs.has(dirname(file)) && inCopy(target) !== target);
  const changes: FileChange[] = [];
  for (const [path, group] of groupBy(calls, ({ file }) => inCopy(file))) {
    const before = await readFile(path, "utf8");
    const after = group.reduce(
      (text, { written, target }) =>
        text.replaceAll(`"${written}"`, () => `"${newSource(path, written, target, inCopy(target))}"`),
      before,
    );
    if (after !== before) changes.push({ name: relative(".", path), path, before, after });
  }
  await writeFiles(changes);
  return [...copies.values()];
}

/** Where only the last name changes, the rest stays as it is written, with Terragrunt's `//` and its functions. */
function newSource(file: string, written: string, target: string, copy: string): string {
  const isRenamed = dirname(target) === dirname(copy) && written.endsWith(`/${basename(target)}`);
  return isRenamed ? written.slice(0, -basename(target).length) + basename(copy) : localSource(dirname(file), copy);
}
