import type { Session } from "../../flow/session.js";
import { formatCommand } from "../format-command.js";
import type { UpgradeOptions } from "../options.js";
import { sentenceWithCommands } from "../report/next-step-text.js";

/** One run of `upgrade`. */
export interface UpgradeContext {
  readonly session: Session;
  readonly options: UpgradeOptions;
}

/** Why the walk ends here, as what the user does next. Undefined lets it go on. */
export type StopMessage = string | undefined;

/** A command with the choices of this walk. */
export function commandWithFlags(
  words: readonly string[],
  { env, for: source, strategy, from }: UpgradeOptions,
): string {
  return formatCommand(words, { env, for: source, strategy, from });
}

/** A sentence, the commands that go with it, and the one that resumes the walk. */
export function formatStopMessage(options: UpgradeOptions, sentence: string, ...commands: readonly string[]): string {
  return sentenceWithCommands(sentence, ...commands, commandWithFlags(["upgrade"], options));
}
