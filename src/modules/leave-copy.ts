// Carries out the decision `leave-copy` in tfmend.yaml. Converting a shared module would break the other root modules
// that call it, which are still on the old provider. So they first get an unconverted copy, and their calls change:
//
//   source = "../modules/site"
//   ->
//   source = "../modules/site-v4"
import { existsSync } from "node:fs";
import { readFile } from "node:fs/promises";
import { basename, dirname, join, relative } from "node:path";
import { isInside } from "../base/files/folders.js";
import { firstFreeName } from "../base/first-free-name.js";
import { groupBy } from "../base/group-by.js";
import { type FileChange, writeFiles } from "../editable/write-files.js";
import { copyFolder } from "./copy-module.js";
import { localSource } from "./edit-call.js";
import type { LocalCall, LocalModuleCalls, SharedModule } from "./local-module-calls.js";

export interface LeaveCopiesOptions {
  /** The folders of the root module that is being upgraded, and of every module that it calls. */
  readonly upgradedFolders: ReadonlySet<string>;
  /** With the suffix "v4", the copy of `site` is `site-v4`. */
  readonly suffix: string;
}

/** The folder of each copy, by the folder that was copied. */
type CopyFolders = ReadonlyMap<string, string>;

/**
 * Returns whether a module can be copied for the other root modules (`roots`). It cannot if any root module is inside
 * the module's folder, because that root module would be copied too.
 */
export function canLeaveCopy({ folder, roots }: SharedModule, upgradedRoot: string): boolean {
  return ![upgradedRoot, ...roots].some((root) => isInside(root, folder));
}

/**
 * Copies each shared module to a folder beside it, and points the other root modules at the copy. `localCalls` has
 * every call of a local module in the repository. Returns the new folders.
 */
export async function leaveCopies(
  sharedModules: readonly SharedModule[],
  localCalls: LocalModuleCalls,
  options: LeaveCopiesOptions,
): Promise<string[]> {
  const otherRoots = sharedModules.flatMap(({ roots }) => roots);
  const foldersOfOtherRoots = new Set(otherRoots.flatMap((root) => [...localCalls.foldersReachedFrom(root)]));

  // If both the upgraded root module and another one call modules/outer, which calls the shared module, then
  // modules/outer needs a copy too.
  const isOrCallsSharedModule = (folder: string): boolean =>
    sharedModules.some((shared) => localCalls.foldersReachedFrom(folder).has(shared.folder));
  const foldersUsedByBoth = [...foldersOfOtherRoots].filter((folder) => options.upgradedFolders.has(folder));
  const foldersToCopy = outermostFolders(foldersUsedByBoth.filter(isOrCallsSharedModule));

  const copies = new Map(
    foldersToCopy.map((folder) => [folder, firstFreeName(`${folder}-${options.suffix}`, (path) => existsSync(path))]),
  );
  for (const [folder, copy] of copies) await copyFolder(folder, copy);

  const callsOfOtherRoots = localCalls.calls.filter(({ file }) => foldersOfOtherRoots.has(dirname(file)));
  await pointCallsAtCopies(callsOfOtherRoots, copies);
  return [...copies.values()];
}

/** Leaves out each folder that is inside another, because the copy of the outer folder includes it. */
function outermostFolders(folders: readonly string[]): string[] {
  return folders.filter((folder) => !folders.some((outer) => outer !== folder && isInside(folder, outer)));
}

/** Rewrites each call of a copied module. If the file with the call was copied too, only its copy is edited. */
async function pointCallsAtCopies(calls: readonly LocalCall[], copies: CopyFolders): Promise<void> {
  const callsOfCopied = calls.filter(({ moduleFolder }) => pathInCopy(moduleFolder, copies) !== moduleFolder);
  const changes: FileChange[] = [];
  for (const [path, callsInFile] of groupBy(callsOfCopied, ({ file }) => pathInCopy(file, copies))) {
    const before = await readFile(path, "utf8");
    let after = before;
    for (const call of callsInFile) {
      const newSource = sourceOfCopy(call, path, pathInCopy(call.moduleFolder, copies));
      // A function keeps `replaceAll` from reading a `$` in the source as a pattern.
      after = after.replaceAll(`"${call.source}"`, () => `"${newSource}"`);
    }
    if (after !== before) changes.push({ name: relative(".", path), path, before, after });
  }
  await writeFiles(changes);
}

/** Returns `modules/site-v4/main.tf` for `modules/site/main.tf`. A path that was not copied is returned as it is. */
function pathInCopy(path: string, copies: CopyFolders): string {
  for (const [folder, copy] of copies) if (isInside(path, folder)) return join(copy, relative(folder, path));
  return path;
}

/**
 * Returns the `source` by which a file calls the copy. If only the last name changes, the rest stays as it is written,
 * with Terragrunt's `//` and its functions: `../../modules//site` becomes `../../modules//site-v4`.
 */
function sourceOfCopy({ source, moduleFolder }: LocalCall, file: string, copy: string): string {
  const oldName = basename(moduleFolder);
  const onlyLastNameChanges = dirname(moduleFolder) === dirname(copy) && source.endsWith(`/${oldName}`);
  return onlyLastNameChanges ? source.slice(0, -oldName.length) + basename(copy) : localSource(dirname(file), copy);
}
