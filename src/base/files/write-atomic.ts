import { open, rename, rm } from "node:fs/promises";
import { errorCode, UserError } from "../user-error.js";

/**
 * Writes a file so that it has either its old content or all of the new, even after a crash. The content goes to a
 * temporary file, such as `tfmend.yaml.4711.tmp`, which is then renamed. By default only the owner can read the file,
 * because a state holds secrets.
 */
export async function writeAtomic(path: string, content: string | Uint8Array, mode = 0o600): Promise<void> {
  const temporaryPath = `${path}.${process.pid}.tmp`;
  try {
    const file = await open(temporaryPath, "w", mode);
    try {
      await file.writeFile(content);
      await file.sync();
    } finally {
      await file.close();
    }
    await rename(temporaryPath, path);
  } catch (cause) {
    // If the removal fails too, the first error is still the one to report.
    await rm(temporaryPath, { force: true }).catch(() => undefined);
    throw writeError(path, cause);
  }
}

function writeError(path: string, cause: unknown): UserError {
  const code = errorCode(cause);
  const isDiskFull = code === "ENOSPC" || code === "EDQUOT" || code === "EFBIG";
  const reason = isDiskFull ? "the disk is full" : (code ?? "unknown cause");
  const advice = isDiskFull ? "Free some space" : "Check the folder and its permissions";
  return new UserError("write-failed", `${path} could not be written: ${reason}.`, {
    help: `The file was not changed. ${advice}, then run the command again.`,
    cause,
  });
}
