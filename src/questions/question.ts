import type { ModuleDecision, SomeAnswers } from "../settings/settings.js";

/** What stands for the user's reason in an entry, until they have given it. */
export const WHY = "WHY";

/** One way on from a stop. */
export interface Choice {
  readonly title: string;
  readonly consequence: string;
  /** The entries of tfmend.yaml that record it. */
  readonly entries: Entries;
  /** Its decisions are true of this environment's state alone. */
  readonly isForEnvironment?: boolean;
  /** What only the user can add, other than a reason. `entries` has a placeholder for it. */
  readonly asks?: { readonly question: string; readonly entriesWith: (answer: string) => Entries };
}

export interface Entries extends SomeAnswers {
  readonly modules?: Readonly<Record<string, ModuleDecision>> | undefined;
}

/** Something that stops the upgrade, and that only the user can decide. */
export interface Question {
  /** What it is about, such as a resource's address. */
  readonly subject: string;
  readonly problems: readonly string[];
  /** The least harmful first. */
  readonly choices: readonly Choice[];
}

export function needsReason({ entries }: Choice): boolean {
  return JSON.stringify(entries).includes(`"reason":"${WHY}"`);
}

export function withReason(entries: Entries, reason: string): Entries {
  return JSON.parse(JSON.stringify(entries), (key, value: unknown) => (key === "reason" ? reason : value)) as Entries;
}
