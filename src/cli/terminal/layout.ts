// Fits text to the terminal: wraps it to the width, and tells whether a report is too long for the screen.
import { oneLine } from "../../base/text/words.js";
import { wrapWords } from "./wrap-words.js";

/** The width to wrap to if there is no terminal and `COLUMNS` is not set, as in a CI log. */
const DEFAULT_WIDTH = 100;
/** Longer lines are hard to read, however wide the terminal is. */
const MAX_WIDTH = 120;
const LINES_PER_SCREEN = 24;

function streamWidth(stream: NodeJS.WriteStream): number {
  if (stream.isTTY && stream.columns) return Math.min(stream.columns, MAX_WIDTH);
  return Number(process.env.COLUMNS) || DEFAULT_WIDTH;
}

/** Returns the width of stdout or of stderr, whichever is narrower, since a report may go to either. */
function outputWidth(): number {
  return Math.min(streamWidth(process.stdout), streamWidth(process.stderr));
}

/**
 * Wraps one paragraph to the terminal's width, and keeps addresses and commands whole. The first line starts with
 * `indent`, and the later ones with `hangingIndent`.
 */
export function wrap(prose: string, indent = "", hangingIndent = indent): string {
  return wrapWords(oneLine(prose), outputWidth(), indent, hangingIndent).join("\n");
}

/**
 * Wraps a paragraph after a label. Later lines start under the paragraph's first word:
 *
 *   help: Check its path and
 *         permissions.
 */
export function wrapWithLabel(label: string, prose: string, indent = ""): string {
  const hangingIndent = indent + " ".repeat(label.length + 1);
  // The label takes the place of the first line's indentation, except for its last space.
  return indent + label + wrap(prose, hangingIndent).slice(hangingIndent.length - 1);
}

/** Wraps each line of a message. An indented line is an address, a command or a program's output, and stays whole. */
export function wrapMessage(message: string, label?: string): string {
  const [firstLine = "", ...laterLines] = message.split("\n");
  const start = label === undefined ? wrapUnlessIndented(firstLine) : wrapWithLabel(label, firstLine);
  return [start, ...laterLines.map(wrapUnlessIndented)].join("\n");
}

function wrapUnlessIndented(line: string): string {
  return /^\s/.test(line) || line.length <= outputWidth() ? line : wrap(line);
}

export function fitsTwoScreens(text: string): boolean {
  return text.split("\n").length <= 2 * LINES_PER_SCREEN;
}

/** Repeats the `Next:` line at the end of a report that is so long that its first lines scroll off the screen. */
export function repeatNextLineIfLong(report: string, nextLine: string): string {
  return report.split("\n").length > LINES_PER_SCREEN ? joinParagraphs([report, nextLine]) : report;
}

/** Joins paragraphs with a blank line. A paragraph may be a list of lines. Empty lines and paragraphs are left out. */
export function joinParagraphs(paragraphs: readonly (string | readonly string[])[]): string {
  return paragraphs
    .map((paragraph) => [paragraph].flat().filter(Boolean).join("\n"))
    .filter(Boolean)
    .join("\n\n");
}
