import type { Check } from "../../base/check.js";
import { joinParagraphs, wrap, wrapWithLabel } from "../terminal/layout.js";
import { formatNextLine, paint } from "../terminal/output.js";

const STATUS_COLOURS = { ok: paint.green, warning: paint.yellow, problem: paint.red.bold, unknown: paint.dim };
const STATUS_WIDTH = 8;

/**
 * Returns the report of `tfmend doctor`: a row for each check, with its status, name, message and help. `next` is the
 * text of the closing `Next:` line.
 *
 *   ok      validate  The configuration is valid.
 */
export function doctorText(checks: readonly Check[], next?: string): string {
  const nameWidth = Math.max(...checks.map(({ name }) => name.length)) + 1;
  return joinParagraphs([checks.flatMap((check) => checkLines(check, nameWidth)), formatNextLine(next)]);
}

function checkLines({ name, status, message, help }: Check, nameWidth: number): string[] {
  const label = status.padEnd(STATUS_WIDTH) + name.padEnd(nameWidth);
  const indent = " ".repeat(label.length + 1);
  const [firstLine = "", ...laterLines] = message.split("\n");
  return [
    // The colour is added after wrapping, so that its escape codes do not count towards the width.
    wrapWithLabel(label, firstLine).replace(status, STATUS_COLOURS[status](status)),
    ...laterLines.map((line) => wrap(line, `${indent}  `)),
    help ? paint.dim(wrap(help, indent)) : "",
  ];
}
