// Three checks of `tfmend doctor`, for things in the repository that make an upgrade unsafe:
// - A job that applies without a review, such as `terraform apply -auto-approve` in a CI file.
// - A state file that git does not ignore, such as prod.tfstate. A state holds secrets.
// - Atlantis, whose locks do not stop `tfmend push` from writing the state.
import { readFile, stat } from "node:fs/promises";
import { join, relative } from "node:path";
import { execa } from "execa";
import type { Check } from "../base/check.js";
import { walkFiles } from "../base/files/walk-files.js";
import { formatList, truncateList } from "../base/text/words.js";

/** Matches files that may run Terraform: CI files, scripts, package.json, and names without a dot, like Makefile. */
const AUTOMATION_FILE =
  /\.(?:ya?ml|sh|bash|zsh|ps1|bat|cmd|mk|groovy|hcl|toml|py|rb|js|ts)$|(?:^|\/)(?:package\.json|[^./]+)$/i;
/** Matches `-auto-approve` and `--auto-approve`, but not `-auto-approve=false` or `--no-auto-approve`. */
const AUTO_APPROVE = /(?<![\w-])--?auto-approve(?!=false)\b/;
const COMMENT_LINE = /^\s*(?:#|\/\/)/;
/** Matches names such as `prod.tfstate`, `terraform.tfstate.backup` and `old-state.json`. */
const STATE_FILE_NAME = /\.tfstate(?:$|\.)|(?:^|\/)[^/]*state[^/]*\.json$/;
const MAX_SCRIPT_BYTES = 1024 * 1024;
const MAX_STATE_BYTES = 256 * 1024 * 1024;

/**
 * Checks the whole repository and not only the root module, since CI files are above that folder. Outside git, it
 * checks only the root module's folder.
 */
export async function checkRepository(root: string): Promise<Check[]> {
  const gitFiles = await listGitFiles(root);
  const files = gitFiles ?? (await walkFiles(root)).map((file) => relative(root, join(root, file)));

  const autoApprovePlaces: string[] = [];
  const stateFiles: string[] = [];
  for (const file of files) {
    if (AUTOMATION_FILE.test(file)) autoApprovePlaces.push(...(await findAutoApprove(root, file)));
    if (STATE_FILE_NAME.test(file) && (await holdsState(join(root, file)))) stateFiles.push(file);
  }
  return [
    checkAutoApprove(autoApprovePlaces),
    checkStateFiles(stateFiles, gitFiles !== undefined),
    ...checkAtlantis(files),
  ];
}

/** Returns every file that git tracks or does not ignore, relative to `root`, or undefined if git cannot list them. */
async function listGitFiles(root: string): Promise<string[] | undefined> {
  const topLevel = await runGit(root, "rev-parse", "--show-toplevel");
  if (topLevel.failed) return undefined;
  const repositoryRoot = topLevel.stdout;
  const listing = await runGit(repositoryRoot, "ls-files", "-z", "--cached", "--others", "--exclude-standard");
  if (listing.failed) return undefined;
  const files = listing.stdout.split("\0").filter(Boolean);
  return files.map((file) => relative(root, join(repositoryRoot, file)));
}

function runGit(cwd: string, ...args: string[]): Promise<{ failed: boolean; stdout: string }> {
  return execa("git", args, { cwd, stdin: "ignore", reject: false });
}

/** Returns `FILE:LINE` for each line of a file that has `-auto-approve` and is not a comment. */
async function findAutoApprove(root: string, file: string): Promise<string[]> {
  const text = await readOrEmpty(join(root, file), MAX_SCRIPT_BYTES);
  const places: string[] = [];
  for (const [index, line] of text.split("\n").entries()) {
    if (AUTO_APPROVE.test(line) && !COMMENT_LINE.test(line)) places.push(`${file}:${index + 1}`);
  }
  return places;
}

/** A state has the key `"lineage"`. Dropping the NUL bytes lets that be found in a UTF-16 file too. */
async function holdsState(path: string): Promise<boolean> {
  const text = await readOrEmpty(path, MAX_STATE_BYTES);
  return text.replaceAll("\0", "").includes('"lineage"');
}

/** Returns a file's text, or "" if it is not a regular file, is larger than `maxBytes` or cannot be read. */
async function readOrEmpty(path: string, maxBytes: number): Promise<string> {
  const stats = await stat(path).catch(() => undefined);
  if (!stats?.isFile() || stats.size > maxBytes) return "";
  // Any bytes are valid latin1, and the words that are searched for are ASCII.
  return readFile(path, "latin1").catch(() => "");
}

function shortList(items: readonly string[]): string {
  return formatList(truncateList(items, 8));
}

function checkAutoApprove(places: readonly string[]): Check {
  const name = "auto-approve";
  if (places.length === 0) return { name, status: "ok", message: "No CI file or script uses -auto-approve." };
  return {
    name,
    status: "problem",
    message: `-auto-approve is used at ${shortList(places)}.`,
    help: "Pause those jobs for the upgrade: they would apply a plan that nobody has read.",
  };
}

/** Returns a warning if the repository has an atlantis.yaml, and no check otherwise. */
function checkAtlantis(files: readonly string[]): Check[] {
  if (!files.some((file) => /(?:^|\/)atlantis\.ya?ml$/.test(file))) return [];
  return [
    {
      name: "atlantis",
      status: "warning",
      message:
        "Atlantis's project locks are not state locks: they do not stop a push, and a push does not stop Atlantis.",
      help: "Let the upgrade's pull request hold the project's lock before you push, and comment `atlantis plan` after it.",
    },
  ];
}

function checkStateFiles(stateFiles: readonly string[], isGitRepository: boolean): Check {
  const name = "state copies";
  if (!isGitRepository)
    return { name, status: "unknown", message: "This is not a git repository, so nothing is ignored or tracked." };
  if (stateFiles.length === 0) return { name, status: "ok", message: "git ignores every state file." };
  return {
    name,
    status: "problem",
    message: `git does not ignore ${shortList(stateFiles)}.`,
    help: "A state holds secrets. Add *.tfstate* to .gitignore, and untrack any that is committed.",
  };
}
