// When the upgrade cannot go on without the user, `upgrade` shows a question with some choices. To make a choice is
// only to add its lines to tfmend.yaml. The ordinary steps, such as `fix` and `plan`, then carry it out.
import type { ModuleDecision, PartialAnswers } from "../settings/settings.js";

/** The placeholder for a `reason` in tfmend.yaml, until the user has given their own. */
export const REASON_PLACEHOLDER = "WHY";

/** Something that stops the upgrade, and that only the user can decide. */
export interface Question {
  /** The heading of the question, such as a resource's address. */
  readonly heading: string;
  readonly problems: readonly string[];
  /** The possible answers, with the least harmful first. */
  readonly choices: readonly Choice[];
}

/** One possible answer to a question, such as "Hold it". */
export interface Choice {
  readonly title: string;
  readonly consequence: string;
  /** What is added to tfmend.yaml if the user makes this choice. */
  readonly additions: SettingsAdditions;
  /** True if its decisions fit only this environment's state, as an import ID does. They then go under its name. */
  readonly isForEnvironment?: boolean;
  /** Asks for a value other than a reason, such as an import ID. `additions` has only a placeholder for that value. */
  readonly followUp?: {
    readonly question: string;
    /** Returns the choice's additions with the user's answer in place of the placeholder. */
    readonly additionsWith: (answer: string) => SettingsAdditions;
  };
}

/** The items to add to tfmend.yaml, by the key of their section, such as `decisions` or `hold`. */
export interface SettingsAdditions extends PartialAnswers {
  readonly modules?: Readonly<Record<string, ModuleDecision>> | undefined;
}

/** Returns true if the user must give a reason before the choice is recorded. */
export function needsReason({ additions }: Choice): boolean {
  return JSON.stringify(additions).includes(`"reason":"${REASON_PLACEHOLDER}"`);
}

/** Returns a copy of the additions in which every `reason`, at any depth, is the given one. */
export function withReason(additions: SettingsAdditions, reason: string): SettingsAdditions {
  const replaceReason = (key: string, value: unknown): unknown => (key === "reason" ? reason : value);
  return JSON.parse(JSON.stringify(additions), replaceReason) as SettingsAdditions;
}
