import { oneLine } from "../../base/text/words.js";
import { wrapWords } from "../wrap-words.js";

const WIDTH_OF_A_LOG = 100;
/** Longer lines are hard to read, however wide the terminal is. */
const WIDEST = 120;
const SCREEN = 24;

function widthOf(stream: NodeJS.WriteStream): number {
  if (stream.isTTY && stream.columns) return Math.min(stream.columns, WIDEST);
  return Number(process.env.COLUMNS) || WIDTH_OF_A_LOG;
}

/** The narrower of the two streams, since a report may go to either. */
function width(): number {
  return Math.min(widthOf(process.stdout), widthOf(process.stderr));
}

/** One paragraph, broken to the terminal's width. Addresses and commands stay whole. */
export function wrap(prose: string, indent = "", hanging = indent): string {
  return wrapWords(oneLine(prose), width(), indent, hanging).join("\n");
}

/** A paragraph after a label, such as `help:`, with its later lines under its first word. */
export function wrapWithLabel(label: string, prose: string, indent = ""): string {
  const hanging = indent + " ".repeat(label.length + 1);
  return indent + label + wrap(prose, hanging).slice(hanging.length - 1);
}

/** A message of several lines. An indented line is an address, a command or another program's output, and stays whole. */
export function wrapMessage(message: string, label?: string): string {
  const [first = "", ...rest] = message.split("\n");
  const fitted = (line: string): string => (/^\s/.test(line) || line.length <= width() ? line : wrap(line));
  return [label === undefined ? fitted(first) : wrapWithLabel(label, first), ...rest.map(fitted)].join("\n");
}

export function fitsTwoScreens(text: string): boolean {
  return text.split("\n").length <= 2 * SCREEN;
}

/** Where the first lines of a report have left the screen by its end, the next step is said again. */
export function repeatNextLineIfLong(report: string, nextStep: string): string {
  return report.split("\n").length > SCREEN ? joinParagraphs([report, nextStep]) : report;
}

/** The parts that are not empty, with a blank line between them. */
export function joinParagraphs(parts: readonly (string | readonly string[])[]): string {
  return parts
    .map((part) => [part].flat().filter(Boolean).join("\n"))
    .filter(Boolean)
    .join("\n\n");
}
