import type { NextStep } from "../../flow/next-step.js";

/** Commands stand on lines of their own, under the text of a `Next:` line. */
export function withCommands(sentence: string, ...commands: readonly string[]): string {
  return [sentence, ...commands].join("\n      ");
}

/** What follows `Next:`. Undefined where nothing is left to do. */
export function nextText({ command, first, waitsFor }: NextStep): string | undefined {
  if (waitsFor !== undefined || command === undefined) return waitsFor;
  return first ? withCommands(`${first.task}, then`, ...(first.commands ?? []), command) : command;
}
