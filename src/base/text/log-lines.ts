// Reads Terraform's output from a log, in which a script or a CI system has put a prefix on each line:
//
//   [10:00:01] {                      {
//   [10:00:02]   "serial": 7    ->      "serial": 7
import { stripVTControlCharacters } from "node:util";

/** Splits captured output into lines, and removes the colour codes. */
export function plainLines(text: string): string[] {
  return text.split("\n").map((line) => (line.includes("\u001b") ? stripVTControlCharacters(line) : line));
}

/**
 * Turns the prefix of one line into a regular expression that matches the prefix of the other lines, whose numbers and
 * padding differ. The expression for "[10:00:01] " also matches "[10:00:02] ". Returns undefined if the prefix is
 * blank.
 */
export function prefixPattern(prefix: string): RegExp | undefined {
  const escaped = prefix
    .trim()
    .slice(0, 500)
    .replace(/[\\^$.*+?()[\]{}|]/g, "\\$&");
  if (!escaped) return undefined;
  const withAnyNumbersAndSpaces = escaped.replace(/\d+/g, "\\d+").replace(/\s+/g, "\\s+");
  // At most one space after the prefix is matched, so that the line keeps its own indentation.
  return new RegExp(`^\\s*${withAnyNumbersAndSpaces} ?`);
}

/**
 * Removes the prefix from a line. Returns undefined if the line lacks the prefix, which means that another program
 * wrote the line.
 */
export function withoutPrefix(line: string, prefix: RegExp | undefined): string | undefined {
  if (!prefix) return line;
  const match = prefix.exec(line);
  return match ? line.slice(match[0].length) : undefined;
}
