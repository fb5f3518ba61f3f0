import { oneLine } from "./words.js";

/** Plain text that Markdown will not take for markup, a link or a mention. */
function markdownText(text: string): string {
  return oneLine(text)
    .replace(/[\\`*[\]<>|~&$]|(?<![\p{L}\p{N}])_|_(?![\p{L}\p{N}])|^[#+-]/gu, "\\$&")
    .replace(/@(?=\w)/g, "@\u200b");
}

export function markdownCode(text: string): string {
  const line = oneLine(text);
  const ticks = "`".repeat(longestBackticks(line) + 1);
  const padding = line.includes("`") ? " " : "";
  return `${ticks}${padding}${line}${padding}${ticks}`;
}

export function markdownBlock(text: string, language = ""): string {
  const fence = "`".repeat(Math.max(3, longestBackticks(text) + 1));
  return `${fence}${language}\n${text.trimEnd()}\n${fence}`;
}

/** The cells must be Markdown already. A pipe ends a cell even inside a code span, so it is escaped here. */
export function markdownTable(header: readonly string[], rows: readonly (readonly string[])[]): string {
  const line = (cells: readonly string[]): string =>
    `| ${cells.map((cell) => cell.replace(/\\?\|/g, "\\|")).join(" | ")} |`;
  return [header, header.map(() => "---"), ...rows].map(line).join("\n");
}

/** A section that is closed until it is clicked. The summary is plain text, and the parts are Markdown. */
export function markdownFold(summary: string, parts: readonly string[]): string {
  const title = oneLine(summary).replace(/[`<>&]/g, "");
  return [`<details><summary>${title}</summary>`, ...parts, "</details>"].join("\n\n");
}

function longestBackticks(text: string): number {
  return (text.match(/`+/g) ?? []).reduce((longest, run) => Math.max(longest, run.length), 0);
}

/** One of our own sentences: its `code` stays code, and the rest is text. */
export function markdownProse(text: string): string {
  return text
    .split(/(`[\w .:{}=/-]+`)/)
    .map((part, index) => (index % 2 ? part : markdownText(part)))
    .join("");
}
