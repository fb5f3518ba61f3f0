// Turns the bytes of a user's file, such as a state or a .tf file, into text. Not every such file is plain UTF-8: in
// Windows PowerShell, `terraform state pull > pulled.tfstate` writes UTF-16 with a byte-order mark and CRLF line
// endings.
import { isAscii } from "node:buffer";
import { UserError } from "../user-error.js";
import { refuseEncryptedOrPointer } from "./refuse-encrypted.js";

/**
 * Decodes UTF-8 or UTF-16, removes the byte-order mark, and turns every line ending into "\n". Throws a `UserError` if
 * the bytes are not text; `name` is the file's name for that message.
 */
export function decodeText(bytes: Uint8Array, name: string): string {
  refuseEncryptedOrPointer(bytes, name);
  const text = decode(bytes, name);
  // Binary data can be valid UTF-8, but a text file has no zero character.
  if (text.includes("\0")) throw notTextError(name);
  const withoutMark = text.replace(/^\uFEFF+/, "");
  return withoutMark.includes("\r") ? withoutMark.replace(/\r+\n|\r/g, "\n") : withoutMark;
}

function decode(bytes: Uint8Array, name: string): string {
  const encoding = detectEncoding(bytes);
  // Most files are plain ASCII. Reading those as Latin-1 only copies the bytes.
  if (encoding === "utf-8" && isAscii(bytes))
    return Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length).toString("latin1");
  try {
    // A truncated file may end in the middle of a character. With `stream`, the decoder drops that character instead of
    // failing, so the caller's parser can report that the file is truncated.
    return new TextDecoder(encoding, { fatal: true }).decode(bytes, { stream: endsMidCharacter(bytes, encoding) });
  } catch (cause) {
    throw notTextError(name, cause);
  }
}

function detectEncoding([first, second]: Uint8Array): string {
  if (first === 0xff && second === 0xfe) return "utf-16le";
  if (first === 0xfe && second === 0xff) return "utf-16be";
  // Without a byte-order mark, UTF-16 shows in the zero byte of the first ASCII character.
  if (first && second === 0) return "utf-16le";
  return first === 0 && second ? "utf-16be" : "utf-8";
}

/**
 * Returns whether the bytes may end inside a character: in UTF-8 with a non-ASCII byte, in UTF-16 with an odd length.
 */
function endsMidCharacter(bytes: Uint8Array, encoding: string): boolean {
  return encoding === "utf-8" ? (bytes.at(-1) ?? 0) > 0x7f : bytes.length % 2 === 1;
}

function notTextError(name: string, cause?: unknown): UserError {
  return new UserError("not-text", `${name} is not UTF-8 or UTF-16 text.`, {
    help: "If it is compressed, unpack it. If it was saved in another encoding, save it again as UTF-8.",
    cause,
  });
}
