// Writes the edits of `tfmend fix --write` to the disk. A half-converted configuration works under neither provider, so
// either every file is written or none is.
import { renameSync, rmSync, writeFileSync } from "node:fs";
import { access, chmod, constants, readFile, realpath, stat } from "node:fs/promises";
import { writeAtomic } from "../base/files/write-atomic.js";
import { onExit } from "../base/on-exit.js";
import { errorCode, UserError } from "../base/user-error.js";

export interface FileChange {
  /** The path relative to the root module. */
  readonly name: string;
  readonly path: string;
  /** The text that tfmend read. It is undefined for a new file. */
  readonly before: string | undefined;
  readonly after: string;
}

/** A change whose new text is in a temporary file beside the real one. Its `path` has no symbolic links. */
interface Draft extends FileChange {
  readonly draftPath: string;
}

/**
 * Each new text goes into a draft file first, such as `main.tf.1234.draft`, and then all the drafts are renamed. If a
 * rename fails, the files that were already replaced are restored.
 */
export async function writeFiles(changes: readonly FileChange[]): Promise<void> {
  const drafts: Draft[] = [];
  const deleteDrafts = (): void => {
    for (const { draftPath } of drafts) rmSync(draftPath, { force: true });
  };
  const cancelExitHandler = onExit(deleteDrafts);
  try {
    for (const change of changes) await addDraft(change, drafts);
    renameDrafts(drafts);
  } finally {
    deleteDrafts();
    cancelExitHandler();
  }
}

/** This is synchronous, so that a Ctrl-C cannot be handled between two renames. */
function renameDrafts(drafts: readonly Draft[]): void {
  for (const [index, draft] of drafts.entries()) {
    try {
      renameSync(draft.draftPath, draft.path);
    } catch (cause) {
      restoreFiles(drafts.slice(0, index));
      throw writeFailedError(draft, cause);
    }
  }
}

function restoreFiles(changes: readonly FileChange[]): void {
  for (const { path, before } of changes) {
    if (before === undefined) rmSync(path);
    else writeFileSync(path, before);
  }
}

/** Writes the draft of one change, with the permissions of the real file, and adds it to `drafts`. */
async function addDraft(change: FileChange, drafts: Draft[]): Promise<void> {
  // A symbolic link stays a link, and the file that it points to changes.
  const path = await realpath(change.path).catch(() => change.path);
  const currentText = await readFile(path, "utf8").catch(() => undefined);
  if (currentText !== change.before) {
    throw new UserError("configuration-changed", `${change.name} has changed since tfmend read it.`, {
      help: "No file was changed. Run the command again.",
    });
  }

  // Two modules may link to the same file.
  const sameFile = drafts.find((draft) => draft.path === path);
  if (sameFile?.after === change.after) return;
  if (sameFile) {
    throw new UserError("shared-file", `${sameFile.name} and ${change.name} are one file, and need different edits.`, {
      help: "No file was changed. Give each module a copy of its own.",
    });
  }

  const exists = currentText !== undefined;
  try {
    if (exists) await access(path, constants.W_OK);
    const mode = exists ? (await stat(path)).mode & 0o7777 : 0o644;
    const draftPath = `${path}.${process.pid}.draft`;
    await writeAtomic(draftPath, change.after, mode);
    drafts.push({ ...change, path, draftPath });
    // The umask may have removed some permissions when the draft was created.
    if (exists) await chmod(draftPath, mode);
  } catch (cause) {
    throw writeFailedError(change, cause instanceof UserError ? cause.cause : cause);
  }
}

function writeFailedError({ name }: FileChange, cause: unknown): UserError {
  return new UserError("write-failed", `${name} could not be written (${errorCode(cause) ?? "unknown cause"}).`, {
    help: "No file was changed. Check its permissions, its folder's and the free space, then run the command again.",
    cause,
  });
}
