// Reads a file that a user has named, as in `tfmend analyse pulled.tfstate`, or standard input, as in
// `terraform state pull | tfmend analyse -`. A failure becomes a message such as "pulled.tfstate does not exist."
import { createReadStream, readFileSync, statSync } from "node:fs";
import { errorCode, UserError } from "../user-error.js";

export const MAX_INPUT_BYTES = 256 * 1024 * 1024;

/** Returns the name of an input for a message: its path, or "Standard input" for "-". */
export function inputName(path: string): string {
  return path === "-" ? "Standard input" : path;
}

/**
 * Reads a file, or standard input if the path is "-". Throws a `UserError` if that fails. `expectedContent`, such as "a
 * state file", is for the error's message.
 */
export async function readInput(path: string, expectedContent: string): Promise<Buffer> {
  try {
    if (path === "-") return await readStream(process.stdin, path);
    const stats = statSync(path);
    if (stats.isDirectory()) {
      throw new UserError("is-directory", `${path} is a directory, not ${expectedContent}.`, {
        help: "Name the file itself.",
      });
    }
    if (stats.size > MAX_INPUT_BYTES) throw tooLargeError(path);
    // A pipe, such as bash's `<(terraform state pull)`, has no size in advance, so its bytes are counted as they
    // arrive.
    return stats.isFile() ? readFileSync(path) : await readStream(createReadStream(path), path);
  } catch (cause) {
    if (cause instanceof UserError) throw cause;
    const code = errorCode(cause);
    if (code === "ENOENT" || code === "ENOTDIR") {
      throw new UserError("no-such-file", `${path} does not exist.`, {
        help: `Give the path of ${expectedContent}.`,
        cause,
      });
    }
    throw new UserError("unreadable", `${inputName(path)} cannot be read (${code ?? "unknown cause"}).`, {
      help: "Check its path and permissions.",
      cause,
    });
  }
}

async function readStream(stream: AsyncIterable<Buffer>, path: string): Promise<Buffer> {
  const chunks: Buffer[] = [];
  let size = 0;
  for await (const chunk of stream) {
    size += chunk.length;
    if (size > MAX_INPUT_BYTES) throw tooLargeError(path);
    chunks.push(chunk);
  }
  return Buffer.concat(chunks);
}

function tooLargeError(path: string): UserError {
  return new UserError("too-large", `${inputName(path)} is larger than the limit of ${MAX_INPUT_BYTES / 2 ** 20} MB.`, {
    help: "Check that it is the right file. A root module this large must be split first.",
  });
}

/** Returns whether the bytes start like a zip archive, with "PK" and 3. `terraform plan -out` saves a zip archive. */
export function isZip(bytes: Uint8Array): boolean {
  return bytes[0] === 0x50 && bytes[1] === 0x4b && bytes[2] === 3;
}
