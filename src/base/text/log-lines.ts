import { stripVTControlCharacters } from "node:util";

/** The lines of captured output, without colour. */
export function plainLines(text: string): string[] {
  return text.split("\n").map((line) => (line.includes("\u001b") ? stripVTControlCharacters(line) : line));
}

/** What a wrapper or CI put in front of one line, as a pattern for the others: timestamps and padding differ. */
export function prefixPattern(prefix: string): RegExp | undefined {
  const escaped = prefix
    .trim()
    .slice(0, 500)
    .replace(/[\\^$.*+?()[\]{}|]/g, "\\$&");
  return escaped ? new RegExp(`^\\s*${escaped.replace(/\d+/g, "\\d+").replace(/\s+/g, "\\s+")} ?`) : undefined;
}

/** Undefined for a line that lacks the prefix, and so comes from something else. */
export function withoutPrefix(line: string, prefix: RegExp | undefined): string | undefined {
  if (!prefix) return line;
  const match = prefix.exec(line);
  return match ? line.slice(match[0].length) : undefined;
}
