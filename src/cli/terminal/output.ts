import { Chalk } from "chalk";
import type { Progress } from "../../base/progress.js";
import { wrapMessage } from "./layout.js";

const hasColour = process.stdout.isTTY && !process.env.NO_COLOR && process.env.TERM !== "dumb";
export const paint = new Chalk({ level: hasColour ? 1 : 0 });

/** Whether a person is there to answer a prompt. */
export const isInteractive = (): boolean => process.stdin.isTTY && process.stderr.isTTY;

/** Results go to stdout. */
export function print(...lines: string[]): void {
  process.stdout.write(`${lines.join("\n")}\n`);
}

export function printJson(value: unknown): void {
  print(JSON.stringify(value, undefined, 2));
}

/** Progress and warnings go to stderr. */
export function say(message: string): void {
  process.stderr.write(`${wrapMessage(message)}\n`);
}

export function warn(message: string): void {
  say(wrapMessage(message, "warning:"));
}

/** What to do next: a command, or a sentence that may have commands on indented lines after it. */
export function formatNextLine(next: string | undefined): string {
  if (next === undefined) return "";
  const isCommand = /^(?:tfmend|bash|cd) /.test(next);
  const text = isCommand ? `Next: ${next}` : wrapMessage(next, "Next:");
  return text.replace("Next:", paint.bold("Next:"));
}

/** On a terminal, one line that counts up. In a log, a line for each quarter of a large job. */
export function createProgress(): Progress {
  let shownAt = Date.now();
  return (label, done, total) => {
    const text = total ? `${label}: ${done} of ${total}` : label;
    if (!process.stderr.isTTY) {
      if (total === 0 || (total >= 200 && (done === total || done % Math.ceil(total / 4) === 0))) say(text);
    } else if (total === 0) process.stderr.write(`\r\u001b[K${wrapMessage(text)}\n`);
    else if (done === total) process.stderr.write("\r\u001b[K");
    else if (Date.now() - shownAt > 100) {
      shownAt = Date.now();
      process.stderr.write(`\r\u001b[K${text}`);
    }
  };
}

/** A blank line and the `Next:` line, where there is something to do. */
export function printNext(next: string | undefined): void {
  if (next !== undefined) print("", formatNextLine(next));
}
