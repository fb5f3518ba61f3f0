import { renameSync, rmSync, writeFileSync } from "node:fs";
import { access, chmod, constants, readFile, realpath, stat } from "node:fs/promises";
import { writeAtomic } from "../base/files/write-atomic.js";
import { onExit } from "../base/on-exit.js";
import { errorCode, UserError } from "../base/user-error.js";

export interface FileChange {
  /** Relative to the root module. */
  readonly name: string;
  readonly path: string;
  /** Undefined for a new file. */
  readonly before: string | undefined;
  readonly after: string;
}

interface Staged extends FileChange {
  readonly draft: string;
}

/** Writes every file or none: all are drafted beside their places first, and a rename that fails undoes the others. */
export async function writeFiles(changes: readonly FileChange[]): Promise<void> {
  const staged: Staged[] = [];
  const clearDrafts = (): void => {
    for (const { draft } of staged) rmSync(draft, { force: true });
  };
  const withdraw = onExit(clearDrafts);
  try {
    for (const change of changes) await stage(change, staged);
    putInPlace(staged);
  } finally {
    clearDrafts();
    withdraw();
  }
}

/** It is synchronous, so that a Ctrl-C is not handled halfway. */
function putInPlace(staged: readonly Staged[]): void {
  for (const [at, file] of staged.entries()) {
    try {
      renameSync(file.draft, file.path);
    } catch (cause) {
      for (const { path, before } of staged.slice(0, at)) {
        if (before === undefined) rmSync(path);
        else writeFileSync(path, before);
      }
      throw unwritable(file, cause);
    }
  }
}

async function stage(change: FileChange, staged: Staged[]): Promise<void> {
  // A link stays a link, and the file behind it changes.
  const path = await realpath(change.path).catch(() => change.path);
  const now = await readFile(path, "utf8").catch(() => undefined);
  if (now !== change.before) {
    throw new UserError("configuration-changed", `${change.name} has changed since tfmend read it.`, {
      help: "No file was changed. Run the command again.",
    });
  }
  const twin = staged.find((other) => other.path === path);
  if (twin?.after === change.after) return;
  if (twin) {
    throw new UserError("shared-file", `${twin.name} and ${change.name} are one file, and need different edits.`, {
      help: "No file was changed. Give each module a copy of its own.",
    });
  }
  try {
    if (now !== undefined) await access(path, constants.W_OK);
    const mode = now === undefined ? 0o644 : (await stat(path)).mode & 0o7777;
    const draft = `${path}.${process.pid}.draft`;
    await writeAtomic(draft, change.after, mode);
    staged.push({ ...change, path, draft });
    if (now !== undefined) await chmod(draft, mode);
  } catch (cause) {
    throw unwritable(change, cause instanceof UserError ? cause.cause : cause);
  }
}

function unwritable({ name }: FileChange, cause: unknown): UserError {
  return new UserError("write-failed", `${name} could not be written (${errorCode(cause) ?? "unknown cause"}).`, {
    help: "No file was changed. Check its permissions, its folder's and the free space, then run the command again.",
    cause,
  });
}
