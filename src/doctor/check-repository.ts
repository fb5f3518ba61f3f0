import { readFile, stat } from "node:fs/promises";
import { join, relative } from "node:path";
import { execa } from "execa";
import type { Check } from "../base/check.js";
import { atMost, listed } from "../base/text/words.js";
import { walkFiles } from "../base/files/walk-files.js";

const AUTOMATION =
  /\.(?:ya?ml|sh|bash|zsh|ps1|bat|cmd|mk|groovy|hcl|toml|py|rb|js|ts)$|(?:^|\/)(?:package\.json|[^./]+)$/i;
const AUTO_APPROVE = /(?<![\w-])--?auto-approve(?!=false)\b/;
const STATE_COPY = /\.tfstate(?:$|\.)|(?:^|\/)[^/]*state[^/]*\.json$/;
const LARGEST_SCRIPT = 1024 * 1024;

/** Looks through the whole repository, since CI files lie above the root module. */
export async function checkRepository(root: string): Promise<Check[]> {
  const git = (cwd: string, ...args: string[]): Promise<{ failed: boolean; stdout: string }> =>
    execa("git", args, { cwd, stdin: "ignore", reject: false });
  const top = await git(root, "rev-parse", "--show-toplevel");
  const base = top.failed ? root : top.stdout;
  const listing = top.failed
    ? undefined
    : await git(base, "ls-files", "-z", "--cached", "--others", "--exclude-standard");
  const files = (listing ? listing.stdout.split("\0").filter(Boolean) : await walkFiles(root)).map((file) =>
    relative(root, join(base, file)),
  );
  const read = async (file: string, largest: number): Promise<string> => {
    const info = await stat(join(root, file)).catch(() => undefined);
    return info?.isFile() && info.size <= largest ? readFile(join(root, file), "latin1").catch(() => "") : "";
  };

  const approvals: string[] = [];
  const copies: string[] = [];
  for (const file of files) {
    if (AUTOMATION.test(file)) {
      const lines = (await read(file, LARGEST_SCRIPT)).split("\n");
      approvals.push(
        ...lines.flatMap((line, index) =>
          AUTO_APPROVE.test(line) && !/^\s*(?:#|\/\/)/.test(line) ? [`${file}:${index + 1}`] : [],
        ),
      );
    }
    if (STATE_COPY.test(file) && (await read(file, 256 * LARGEST_SCRIPT)).replaceAll("\0", "").includes('"lineage"'))
      copies.push(file);
  }
  return [autoApprove(approvals), stateCopies(listing && copies), ...atlantis(files)];
}

const some = (items: readonly string[]): string => listed(atMost(items, 8));

function autoApprove(places: readonly string[]): Check {
  const name = "auto-approve";
  if (places.length === 0) return { name, status: "ok", message: "No CI file or script uses -auto-approve." };
  return {
    name,
    status: "problem",
    message: `-auto-approve is used at ${some(places)}.`,
    help: "Pause those jobs for the upgrade: they would apply a plan that nobody has read.",
  };
}

/** Nothing for a repository that does not use it. */
function atlantis(files: readonly string[]): Check[] {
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

function stateCopies(files: readonly string[] | undefined): Check {
  const name = "state copies";
  if (!files)
    return { name, status: "unknown", message: "This is no git repository, so nothing is ignored or tracked." };
  if (files.length === 0) return { name, status: "ok", message: "git ignores every state file." };
  return {
    name,
    status: "problem",
    message: `git does not ignore ${some(files)}.`,
    help: "A state holds secrets. Add *.tfstate* to .gitignore, and untrack any that is committed.",
  };
}
