import { Chalk } from "chalk";
import type { Progress } from "../base/progress.js";
import { wrapMessage } from "./layout.js";

const hasColour = process.stdout.isTTY && !process.env.NO_COLOR && process.env.TERM !== "dumb";
export const paint = new Chalk({ level: hasColour ? 1 : 0 });

/** Whether a person is there to answer a prompt. */
export const isInteractive = (): boolean => process.stdin.isTTY && process.stderr.isTTY;

/** What a command would have said, where `upgrade` runs it as one of its steps. */
export interface Held {
  next?: string;
  /** Undefined where the output goes through. */
  output?: string[];
}

let held: Held | undefined;

/** Runs a command with its `Next:` line kept in `into`, and its results too if that has an `output`. */
export async function holding<Result>(into: Held, work: () => Promise<Result>): Promise<Result> {
  held = into;
  try {
    return await work();
  } finally {
    held = undefined;
  }
}

/** Results go to stdout. */
export function print(...lines: string[]): void {
  const text = held ? lines.join("\n").trimEnd() : lines.join("\n");
  if (held?.output) held.output.push(text);
  else process.stdout.write(`${text}\n`);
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
export function nextLine(next: string | undefined): string {
  if (next === undefined) return "";
  if (held) {
    held.next = next;
    return "";
  }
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
