// Writes Markdown for GitHub, as for REVIEW.md and `--format markdown`. Text from a state or the API is escaped, so
// that it cannot add markup of its own: `a[0] *x*` becomes `a\[0\] \*x\*`.
import { oneLine } from "./words.js";

/**
 * Escapes plain text, so that Markdown does not read it as markup or a link. An underscore inside a word, as in
 * `zone_id`, is no markup and stays as it is. An invisible space after `@` keeps `@team` from notifying anyone.
 */
function markdownText(text: string): string {
  return oneLine(text)
    .replace(/[\\`*[\]<>|~&$]|(?<![\p{L}\p{N}])_|_(?![\p{L}\p{N}])|^[#+-]/gu, "\\$&")
    .replace(/@(?=\w)/g, "@\u200b");
}

/** Returns the text as inline code. If the text has backticks, a longer run of backticks surrounds it. */
export function markdownCode(text: string): string {
  const line = oneLine(text);
  const ticks = "`".repeat(longestRunOfBackticks(line) + 1);
  // Without the spaces, a backtick at either end of the text would join the surrounding run.
  const padding = line.includes("`") ? " " : "";
  return `${ticks}${padding}${line}${padding}${ticks}`;
}

/** Returns the text as a fenced code block. The fence is longer than any run of backticks in the text. */
export function markdownBlock(text: string, language = ""): string {
  const fence = "`".repeat(Math.max(3, longestRunOfBackticks(text) + 1));
  return `${fence}${language}\n${text.trimEnd()}\n${fence}`;
}

/**
 * Returns a table. The cells must be Markdown already. Pipes are escaped here, because a pipe ends a cell even inside
 * inline code.
 */
export function markdownTable(header: readonly string[], rows: readonly (readonly string[])[]): string {
  // A pipe that already has a backslash does not get a second one.
  const escapePipes = (cell: string): string => cell.replace(/\\?\|/g, "\\|");
  const formatRow = (cells: readonly string[]): string => `| ${cells.map(escapePipes).join(" | ")} |`;
  const separator = header.map(() => "---");
  return [header, separator, ...rows].map(formatRow).join("\n");
}

/**
 * Returns a `<details>` section, which is closed until it is clicked. `summary` is plain text, and `parts` are
 * Markdown.
 */
export function markdownFold(summary: string, parts: readonly string[]): string {
  const title = oneLine(summary).replace(/[`<>&]/g, "");
  return [`<details><summary>${title}</summary>`, ...parts, "</details>"].join("\n\n");
}

function longestRunOfBackticks(text: string): number {
  return (text.match(/`+/g) ?? []).reduce((longest, run) => Math.max(longest, run.length), 0);
}

/**
 * Converts a sentence that tfmend wrote to Markdown. Text in backticks stays code if it has only letters, digits,
 * spaces and `_.:{}=/-`. Everything else is escaped.
 *
 *   Run `tfmend fix` for a[0].  ->  Run `tfmend fix` for a\[0\].
 */
export function markdownProse(text: string): string {
  // The pattern has a capture group, so `split` keeps the code, at the odd indexes.
  const parts = text.split(/(`[\w .:{}=/-]+`)/);
  return parts.map((part, index) => (index % 2 ? part : markdownText(part))).join("");
}
