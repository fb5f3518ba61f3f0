import type { NextStep } from "../../flow/next-step.js";

/** Commands stand on lines of their own, under the text of a `Next:` line. */
export function sentenceWithCommands(sentence: string, ...commands: readonly string[]): string {
  return [sentence, ...commands].join("\n      ");
}

/** What follows `Next:`. Undefined where nothing is left to do. */
export function nextStepText({ command, first, waitsFor }: NextStep): string | undefined {
  if (waitsFor !== undefined || command === undefined) return waitsFor;
  return first ? sentenceWithCommands(`${first.task}, then`, ...(first.commands ?? []), command) : command;
}
