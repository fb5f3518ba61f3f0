import type { Session } from "../../flow/session.js";
import { commandLine } from "../command-line.js";
import type { UpgradeOptions } from "../options.js";
import { withCommands } from "../report/next-text.js";

/** One run of `upgrade`. */
export interface Walk {
  readonly session: Session;
  readonly options: UpgradeOptions;
}

/** Why the walk ends here, as what the user does next. Undefined lets it go on. */
export type Stop = string | undefined;

/** A command with the choices of this walk. */
export function withChoices(words: readonly string[], { env, for: source, strategy, from }: UpgradeOptions): string {
  return commandLine(words, { env, for: source, strategy, from });
}

/** A sentence, the commands that go with it, and the one that resumes the walk. */
export function thenResume(options: UpgradeOptions, sentence: string, ...commands: readonly string[]): string {
  return withCommands(sentence, ...commands, withChoices(["upgrade"], options));
}
