import { open, rename, rm } from "node:fs/promises";
import { errorCode, UserError } from "../user-error.js";

/** Replaces a file whole or not at all. It is owner-only unless `mode` says otherwise. */
export async function writeAtomic(path: string, content: string | Uint8Array, mode = 0o600): Promise<void> {
  const temporary = `${path}.${process.pid}.tmp`;
  try {
    const file = await open(temporary, "w", mode);
    try {
      await file.writeFile(content);
      await file.sync();
    } finally {
      await file.close();
    }
    await rename(temporary, path);
  } catch (cause) {
    await rm(temporary, { force: true }).catch(() => undefined);
    const code = errorCode(cause);
    const full = code === "ENOSPC" || code === "EDQUOT" || code === "EFBIG";
    throw new UserError(
      "write-failed",
      `${path} could not be written: ${full ? "the disk is full" : (code ?? "unknown cause")}.`,
      {
        help: `It is as it was. ${full ? "Free some space" : "Check the folder and its permissions"}, then run the command again.`,
        cause,
      },
    );
  }
}
