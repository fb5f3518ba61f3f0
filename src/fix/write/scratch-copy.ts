// Makes the copy of the configuration on which `tfmend fix` runs `terraform validate`, before any edit is written.
import { mkdir, readdir, symlink, writeFile } from "node:fs/promises";
import { dirname, join } from "node:path";

/**
 * Mirrors the file system in `scratchRoot`, so that `/repo/main.tf` is at `SCRATCH_ROOT/repo/main.tf`. `newTexts` has
 * the text of each edited file, by its absolute path. The folders of those files, the module folders and all folders
 * above them are real. Everything else is a symbolic link to the original, so a path that leaves a module, as in
 * `file("../script.js")`, works in the copy too.
 */
export async function makeScratchCopy(
  scratchRoot: string,
  newTexts: ReadonlyMap<string, string>,
  moduleFolders: readonly string[],
): Promise<void> {
  const realFolders = withParentFolders([...moduleFolders, ...[...newTexts.keys()].map(dirname)]);
  for (const folder of [...realFolders].sort()) {
    await mkdir(join(scratchRoot, folder), { recursive: true });
    const paths = (await readdir(folder).catch(() => [])).map((name) => join(folder, name));
    const pathsToLink = paths.filter((path) => !realFolders.has(path) && !newTexts.has(path));
    await Promise.all(pathsToLink.map((path) => symlink(path, join(scratchRoot, path))));
  }
  for (const [path, text] of newTexts) await writeFile(join(scratchRoot, path), text, { mode: 0o600 });
}

/** Returns the folders and every folder above them, up to the root of the file system. */
function withParentFolders(folders: readonly string[]): Set<string> {
  const allFolders = new Set<string>();
  for (const start of folders) {
    for (let folder = start; !allFolders.has(folder); folder = dirname(folder)) allFolders.add(folder);
  }
  return allFolders;
}
