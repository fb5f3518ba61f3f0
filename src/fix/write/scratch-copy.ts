import { mkdir, readdir, symlink, writeFile } from "node:fs/promises";
import { dirname, join } from "node:path";

/**
 * A copy of the tree around some files, in which those have the given texts and all else is a link to the original. Paths
 * that lead out of a module, such as that of `file("../script.js")`, work there too. `into` stands for the root folder.
 */
export async function mirror(
  into: string,
  texts: ReadonlyMap<string, string>,
  folders: readonly string[],
): Promise<void> {
  const real = new Set<string>();
  for (let folder of [...folders, ...[...texts.keys()].map(dirname)]) {
    for (; !real.has(folder); folder = dirname(folder)) real.add(folder);
  }
  for (const folder of [...real].sort()) {
    await mkdir(join(into, folder), { recursive: true });
    const paths = (await readdir(folder).catch(() => [])).map((name) => join(folder, name));
    const linked = paths.filter((path) => !real.has(path) && !texts.has(path));
    await Promise.all(linked.map((path) => symlink(path, join(into, path))));
  }
  for (const [path, text] of texts) await writeFile(join(into, path), text, { mode: 0o600 });
}
