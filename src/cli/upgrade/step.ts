import { shellQuote } from "../../base/shell-quote.js";
import type { UpgradeOptions } from "../options.js";

/** Why the walk ends here, as what the user does next. Undefined lets it go on. */
export type Stop = string | undefined;

export interface Step {
  readonly name: string;
  readonly purpose: string;
  take(options: UpgradeOptions): Promise<Stop>;
}

/** A command with the choices of this walk. */
export function commandLine(
  command: string,
  options: UpgradeOptions,
  flags: readonly (keyof UpgradeOptions)[],
): string {
  const words = flags.flatMap((flag) => (options[flag] === undefined ? [] : [`--${flag}`, shellQuote(options[flag])]));
  return [`tfmend ${command}`, ...words].join(" ");
}

export function resumeCommand(options: UpgradeOptions): string {
  return commandLine("upgrade", options, ["env", "for", "strategy", "from"]);
}

/** A sentence, the commands that go with it, and the one that resumes the walk. */
export function thenResume(options: UpgradeOptions, sentence: string, ...commands: string[]): string {
  return [sentence, ...commands, resumeCommand(options)].join("\n      ");
}
