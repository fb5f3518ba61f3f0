// Most commands end with a `Next:` line, which tells the user what to do now. This file writes the text after `Next: `:
//
//   Next: read .tfmend/prod/repair/REVIEW.md, then
//         tfmend approve --env prod
import type { NextStep } from "../../flow/next-step.js";

/** Returns a sentence followed by commands, one a line, indented to line up with the text after `Next: `. */
export function sentenceWithCommands(sentence: string, ...commands: readonly string[]): string {
  return [sentence, ...commands].join("\n      ");
}

/** Returns the text of the `Next:` line, or undefined if nothing is left to do. */
export function nextStepText({ command, userTask, waitsFor }: NextStep): string | undefined {
  // `waitsFor` is set if another environment must be finished first, and says what to do there.
  if (waitsFor !== undefined) return waitsFor;
  if (command === undefined) return undefined;
  if (!userTask) return command;
  return sentenceWithCommands(`${userTask.task}, then`, ...(userTask.commands ?? []), command);
}
