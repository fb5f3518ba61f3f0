// What the steps of `tfmend upgrade` share: their context, and the message with which a step stops for the user.
import type { Session } from "../../flow/session.js";
import { formatCommand } from "../format-command.js";
import type { UpgradeOptions } from "../options.js";
import { sentenceWithCommands } from "../report/next-step-text.js";

/** What every step of one `tfmend upgrade` needs. */
export interface UpgradeContext {
  /** Opens the workspace, .tfmend/ENV/, of the environment that is being upgraded, and locks it for each step. */
  readonly session: Session;
  /** The flags that `tfmend upgrade` was given. */
  readonly options: UpgradeOptions;
}

/**
 * What the user must do before the upgrade can continue. It is printed after `Next:`, and the exit code is 2. A step
 * returns undefined instead to let the upgrade continue.
 */
export type StopMessage = string;

/** Returns a tfmend command with the flags that `upgrade` was given, such as `tfmend fix --write --env prod`. */
export function commandWithFlags(
  words: readonly string[],
  { env, for: source, strategy, from }: UpgradeOptions,
): string {
  return formatCommand(words, { env, for: source, strategy, from });
}

/**
 * Returns a sentence, the commands that go with it, and last the command that resumes the upgrade:
 *
 *   read the diff, and run
 *         tfmend fix --write --env prod
 *         tfmend upgrade --env prod
 */
export function formatStopMessage(
  options: UpgradeOptions,
  sentence: string,
  ...commands: readonly string[]
): StopMessage {
  return sentenceWithCommands(sentence, ...commands, commandWithFlags(["upgrade"], options));
}
