// Writes to the terminal. Results go to stdout, and progress and warnings go to stderr. So in
// `tfmend analyse --format json | jq`, a line such as "Asking the provider: 40 of 200" does not get into the JSON.
import { Chalk } from "chalk";
import type { Progress } from "../../base/progress.js";
import { wrapMessage } from "./layout.js";

/** Moves the cursor to the start of the line, and erases the line. */
const CLEAR_LINE = "\r\u001b[K";
const REDRAW_INTERVAL_MS = 100;
/** A log shows no progress for a job with fewer items than this. */
const MIN_ITEMS_TO_LOG = 200;

const hasColour = process.stdout.isTTY && !process.env.NO_COLOR && process.env.TERM !== "dumb";
/** Colours text, as in `paint.red("danger")`. It changes nothing if colour is off. */
export const paint = new Chalk({ level: hasColour ? 1 : 0 });

/** Returns whether a person is there to answer a prompt. */
export const isInteractive = (): boolean => process.stdin.isTTY && process.stderr.isTTY;

/** Writes a command's results to stdout, without wrapping them. */
export function print(...lines: string[]): void {
  process.stdout.write(`${lines.join("\n")}\n`);
}

export function printJson(value: unknown): void {
  print(JSON.stringify(value, undefined, 2));
}

/** Writes a progress message to stderr, wrapped to the terminal's width. */
export function say(message: string): void {
  process.stderr.write(`${wrapMessage(message)}\n`);
}

export function warn(message: string): void {
  say(wrapMessage(message, "warning:"));
}

/**
 * Returns the `Next:` line, which tells the user what to do now, or "" if there is nothing to do. `next` is either a
 * command, which is never wrapped so that it can be copied, or a sentence, which may be followed by commands on
 * indented lines.
 */
export function formatNextLine(next: string | undefined): string {
  if (next === undefined) return "";
  const isCommand = /^(?:tfmend|bash|cd) /.test(next);
  const text = isCommand ? `Next: ${next}` : wrapMessage(next, "Next:");
  return text.replace("Next:", paint.bold("Next:"));
}

/** Prints a blank line and the `Next:` line, if there is something to do. */
export function printNext(next: string | undefined): void {
  if (next !== undefined) print("", formatNextLine(next));
}

/**
 * Returns a function that shows a long job's progress. A terminal gets one line that counts up, and a log gets a line
 * for each quarter of a large job. A total of 0 marks a notice, such as a wait for the rate limit, which always shows.
 */
export function createProgress(): Progress {
  let drawnAt = Date.now();
  return (label, done, total) => {
    const text = total ? `${label}: ${done} of ${total}` : label;
    if (!process.stderr.isTTY) {
      if (total === 0 || endsQuarterOfLargeJob(done, total)) say(text);
    } else if (total === 0) {
      process.stderr.write(`${CLEAR_LINE}${wrapMessage(text)}\n`);
    } else if (done === total) {
      process.stderr.write(CLEAR_LINE);
    } else if (Date.now() - drawnAt > REDRAW_INTERVAL_MS) {
      drawnAt = Date.now();
      process.stderr.write(`${CLEAR_LINE}${text}`);
    }
  };
}

function endsQuarterOfLargeJob(done: number, total: number): boolean {
  if (total < MIN_ITEMS_TO_LOG) return false;
  return done === total || done % Math.ceil(total / 4) === 0;
}
