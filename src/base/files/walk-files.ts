// Lists the files of a folder or a repository, for a search beyond the root module. For example, `tfmend fix` looks for
// other root modules that call the same local module. The result is a list such as
// `["edge/main.tf", "modules/site/main.tf"]`.
import { readdir } from "node:fs/promises";
import { join } from "node:path";
import { execa } from "execa";

const SKIPPED_FOLDERS = [".git", ".terraform", ".tfmend", ".terragrunt-cache", "node_modules"];
const MAX_DEPTH = 5;

/**
 * Lists the files under `root` without asking git, as paths relative to `root`. The search goes five folders deep, and
 * skips caches such as `.terraform`. `folder` and `depth` are only for the recursion.
 */
export async function walkFiles(root: string, folder = "", depth = 0): Promise<string[]> {
  const children = await readdir(join(root, folder), { withFileTypes: true }).catch(() => []);
  const filesByChild = await Promise.all(
    children.map(async (child) => {
      const path = join(folder, child.name);
      if (!child.isDirectory()) return [path];
      return SKIPPED_FOLDERS.includes(child.name) || depth === MAX_DEPTH ? [] : walkFiles(root, path, depth + 1);
    }),
  );
  return filesByChild.flat();
}

/**
 * Lists the files under `root` that git tracks or does not ignore, as paths relative to `root`. If git fails, as it
 * does outside a repository, the list comes from `walkFiles`. Files in `.terraform`, `.terragrunt-cache` and `.tfmend`
 * are left out.
 */
export async function filesOfRepository(root: string): Promise<string[]> {
  const gitArguments = ["ls-files", "-z", "--cached", "--others", "--exclude-standard"];
  const { failed, stdout } = await execa("git", gitArguments, { cwd: root, reject: false });
  const names = failed ? await walkFiles(root) : stdout.split("\0");
  return names.filter((name) => name && !/(?:^|\/)\.(?:terraform|terragrunt-cache|tfmend)\//.test(name));
}
