import { posix } from "node:path";
import { execa } from "execa";

/** The conversion is recent, and each revision costs a process. */
const MOST_REVISIONS = 50;

/** The `TYPE.NAME` of resources, by their module's directory. */
export type Declarations = ReadonlyMap<string, ReadonlySet<string>>;

/** The newest revision that declares the most of these resources, which is the last one before the conversion. */
export async function revisionBefore(root: string, wanted: Declarations): Promise<string | undefined> {
  const patterns = [...wanted.keys()].flatMap((directory) =>
    ["*.tf", "*.tofu"].map((files) => `:(glob)${posix.join(directory, files)}`),
  );
  const total = [...wanted.values()].reduce((sum, { size }) => sum + size, 0);
  const log = await git(root, ["rev-list", `--max-count=${MOST_REVISIONS}`, "HEAD", "--", ...patterns]);
  let best = { revision: "", found: 0 };
  for (const revision of log.split("\n").filter(Boolean)) {
    const lines = await git(root, [
      "grep",
      "--no-color",
      "--no-full-name",
      "-z",
      "-E",
      "^[[:space:]]*resource",
      revision,
      "--",
      ...patterns,
    ]);
    const headers = lines.matchAll(/^\w+:([^\0\n]+)\0.*?resource\s+"?([\w-]+)"?\s+"?([\w-]+)/gm);
    const found = [...headers].filter(([, file = "", type = "", name = ""]) =>
      wanted.get(posix.dirname(file))?.has(`${type}.${name}`),
    ).length;
    if (found > best.found) best = { revision, found };
    if (found >= total) break;
  }
  return best.revision || undefined;
}

/** The names in a directory at a revision. */
export async function namesAt(root: string, revision: string, directory: string): Promise<string[]> {
  const paths = await git(root, ["ls-tree", "--name-only", "-z", revision, "--", `${directory}/`]);
  return paths.split("\0").map((path) => posix.basename(path));
}

export function textAt(root: string, revision: string, file: string): Promise<string> {
  return git(root, ["cat-file", "blob", `${revision}:./${file}`]);
}

/** Without git, a repository or that path, there is no history to read, which is no error. */
async function git(cwd: string, args: readonly string[]): Promise<string> {
  const { failed, stdout } = await execa("git", args, {
    cwd,
    reject: false,
    stdin: "ignore",
    stripFinalNewline: false,
  });
  return failed ? "" : stdout;
}
