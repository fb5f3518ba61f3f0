import { readdir } from "node:fs/promises";
import { join } from "node:path";
import { execa } from "execa";

const SKIPPED = [".git", ".terraform", ".tfmend", ".terragrunt-cache", "node_modules"];
const MAX_DEPTH = 5;

/** The files below a folder that is not in git, relative to it. */
export async function walkFiles(root: string, folder = "", depth = 0): Promise<string[]> {
  const entries = await readdir(join(root, folder), { withFileTypes: true }).catch(() => []);
  const found = await Promise.all(
    entries.map(async (entry) => {
      const path = join(folder, entry.name);
      if (!entry.isDirectory()) return [path];
      return SKIPPED.includes(entry.name) || depth === MAX_DEPTH ? [] : walkFiles(root, path, depth + 1);
    }),
  );
  return found.flat();
}

/** The files that git tracks or would track, or outside git all, relative to `top`. */
export async function filesOfRepository(top: string): Promise<string[]> {
  const listing = ["ls-files", "-z", "--cached", "--others", "--exclude-standard"];
  const { failed, stdout } = await execa("git", listing, { cwd: top, reject: false });
  const names = failed ? await walkFiles(top) : stdout.split("\0");
  return names.filter((name) => name && !/(?:^|\/)\.(?:terraform|terragrunt-cache|tfmend)\//.test(name));
}
