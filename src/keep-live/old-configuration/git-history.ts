// If a configuration has been converted and committed already, `tfmend fix` looks for its v4 text in git's history. For
// example, the state has `cloudflare_record.www`, and the files now declare `cloudflare_dns_record.www`. This file
// finds the last commit that still declared `cloudflare_record.www`, and reads the files of that commit.
import { posix } from "node:path";
import { execa } from "execa";

/** Only this many commits are searched. Each costs a git process, and the conversion is usually a recent one. */
const MOST_REVISIONS = 50;

/** For each module's directory, the resources to look for, such as `cloudflare_record.www`. */
type WantedResources = ReadonlyMap<string, ReadonlySet<string>>;

/** Returns the newest commit that declares the most of these resources under their old types. */
export async function findRevisionBeforeConversion(root: string, wanted: WantedResources): Promise<string | undefined> {
  const pathspecs = [...wanted.keys()].flatMap((directory) =>
    ["*.tf", "*.tofu"].map((files) => `:(glob)${posix.join(directory, files)}`),
  );
  const wantedCount = [...wanted.values()].reduce((sum, { size }) => sum + size, 0);
  const revisions = await git(root, ["rev-list", `--max-count=${MOST_REVISIONS}`, "HEAD", "--", ...pathspecs]);

  let best: { revision: string | undefined; found: number } = { revision: undefined, found: 0 };
  for (const revision of revisions.split("\n").filter(Boolean)) {
    const declaredCount = await countDeclared(root, revision, pathspecs, wanted);
    if (declaredCount > best.found) best = { revision, found: declaredCount };
    if (declaredCount >= wantedCount) break;
  }
  return best.revision;
}

/** Returns the names of the files in a directory at a commit. */
export async function listAtRevision(root: string, revision: string, directory: string): Promise<string[]> {
  const paths = await git(root, ["ls-tree", "--name-only", "-z", revision, "--", `${directory}/`]);
  return paths.split("\0").map((path) => posix.basename(path));
}

export function readAtRevision(root: string, revision: string, file: string): Promise<string> {
  return git(root, ["cat-file", "blob", `${revision}:./${file}`]);
}

/** Returns how many of the wanted resources a commit declares. */
async function countDeclared(
  root: string,
  revision: string,
  pathspecs: readonly string[],
  wanted: WantedResources,
): Promise<number> {
  const grep = ["grep", "--no-color", "--no-full-name", "-z", "-E", "^[[:space:]]*resource"];
  const output = await git(root, [...grep, revision, "--", ...pathspecs]);
  // Each line is `COMMIT:FILE`, a NUL, and then the line of the file. HCL allows a block's labels without quotes.
  const headers = [...output.matchAll(/^\w+:([^\0\n]+)\0.*?resource\s+"?([\w-]+)"?\s+"?([\w-]+)/gm)];
  return headers.filter(([, file = "", type = "", name = ""]) =>
    wanted.get(posix.dirname(file))?.has(`${type}.${name}`),
  ).length;
}

/** Returns "" if git fails. Without git, a repository or that path, there is simply no history to read. */
async function git(cwd: string, args: readonly string[]): Promise<string> {
  const { failed, stdout } = await execa("git", args, {
    cwd,
    reject: false,
    stdin: "ignore",
    stripFinalNewline: false,
  });
  return failed ? "" : stdout;
}
