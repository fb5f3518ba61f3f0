import { isAscii } from "node:buffer";
import { refuseWrapped } from "./refuse-wrapped.js";
import { UserError } from "../user-error.js";

/** Text as people save it: UTF-8 or UTF-16 (PowerShell's `>`), with or without a byte-order mark. Lines end in "\n". */
export function decodeText(bytes: Uint8Array, name: string): string {
  refuseWrapped(bytes, name);
  const text = decode(bytes, name);
  if (text.includes("\0")) throw notText(name);
  const unmarked = text.replace(/^\uFEFF+/, "");
  return unmarked.includes("\r") ? unmarked.replace(/\r+\n|\r/g, "\n") : unmarked;
}

function decode(bytes: Uint8Array, name: string): string {
  const encoding = detectEncoding(bytes);
  // Most files are plain ASCII, whose bytes need only be copied.
  if (encoding === "utf-8" && isAscii(bytes))
    return Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length).toString("latin1");
  try {
    // Streaming holds back a character that was cut in half, so a cut file is reported as cut, by its own reader.
    return new TextDecoder(encoding, { fatal: true }).decode(bytes, { stream: endsMidCharacter(bytes, encoding) });
  } catch (cause) {
    throw notText(name, cause);
  }
}

function detectEncoding([first, second]: Uint8Array): string {
  if (first === 0xff && second === 0xfe) return "utf-16le";
  if (first === 0xfe && second === 0xff) return "utf-16be";
  if (first && second === 0) return "utf-16le";
  return first === 0 && second ? "utf-16be" : "utf-8";
}

function endsMidCharacter(bytes: Uint8Array, encoding: string): boolean {
  return encoding === "utf-8" ? (bytes.at(-1) ?? 0) > 0x7f : bytes.length % 2 === 1;
}

function notText(name: string, cause?: unknown): UserError {
  return new UserError("not-text", `${name} is not UTF-8 or UTF-16 text.`, {
    help: "If it is compressed, unpack it. If it was saved in another encoding, save it again as UTF-8.",
    cause,
  });
}
