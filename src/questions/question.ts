// If the upgrade cannot go on without the user, `upgrade` shows a question with some choices. Making a choice only adds
// lines to tfmend.yaml. The ordinary steps, such as `fix` and `plan`, then carry it out. For example:
//
//   heading    cloudflare_dns_record.www
//   problems   a sentence that says that the apply would change the live `content`
//   a choice   "Keep the live value", with the additions
//              { keepLive: [{ address: "cloudflare_dns_record.www", change: "content" }] }
import type { ModuleDecision, PartialAnswers } from "../settings/settings.js";

/** The placeholder for a `reason` in tfmend.yaml, until the user has given their own. */
export const REASON_PLACEHOLDER = "WHY";

/** Something that stops the upgrade, and that only the user can decide. */
export interface Question {
  /** The heading of the question, such as a resource's address. */
  readonly heading: string;
  /** The sentences under the heading that say what is wrong, such as the reason why `verify` blocks a change. */
  readonly problems: readonly string[];
  /** The possible answers, with the least harmful first. */
  readonly choices: readonly Choice[];
}

/** One possible answer to a question, such as "Hold it". */
export interface Choice {
  readonly title: string;
  /** What happens if the user makes this choice, such as "Nothing live changes. ...". It is shown with the title. */
  readonly consequence: string;
  /** What is added to tfmend.yaml if the user makes this choice. */
  readonly additions: SettingsAdditions;
  /**
   * True if the additions fit only the current environment's state, as an import ID does. They are then written to that
   * environment's section of tfmend.yaml, such as `environments.prod.decisions`, and not to the top of the file.
   */
  readonly isForEnvironment?: boolean;
  /**
   * Set if the choice needs a value from the user, such as an import ID. `additions` then has only a placeholder, such
   * as "IMPORT_ID". A reason is not asked for here: see `needsReason`.
   */
  readonly followUp?: {
    readonly question: string;
    /** Returns the choice's additions with the user's answer in place of the placeholder. */
    readonly additionsWith: (answer: string) => SettingsAdditions;
  };
}

/**
 * The items to add to tfmend.yaml, by the key of their section. `PartialAnswers` supplies the keys `decisions`,
 * `accept`, `hold`, `keepLive` and `omit`, all of them optional.
 */
export interface SettingsAdditions extends PartialAnswers {
  /** What to do with a remote or shared module, such as `{ "module.zone": { action: "copy" } }`. */
  readonly modules?: Readonly<Record<string, ModuleDecision>> | undefined;
}

/** Returns true if the additions have the placeholder for a `reason`, so that the user must be asked for one. */
export function needsReason({ additions }: Choice): boolean {
  return JSON.stringify(additions).includes(`"reason":"${REASON_PLACEHOLDER}"`);
}

/** Returns a copy of the additions in which every `reason`, at any depth, is the given one. */
export function withReason(additions: SettingsAdditions, reason: string): SettingsAdditions {
  const replaceReason = (key: string, value: unknown): unknown => (key === "reason" ? reason : value);
  return JSON.parse(JSON.stringify(additions), replaceReason) as SettingsAdditions;
}
