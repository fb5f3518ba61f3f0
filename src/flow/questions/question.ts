import type { ModuleDecision, SomeAnswers } from "../../settings/settings.js";

/** What stands for the user's reason in an entry, until they have given it. */
export const WHY = "WHY";

/** The same for the release of a module. */
export const RELEASE = "VERSION";

/** One way on from a stop. */
export interface Choice {
  readonly title: string;
  readonly consequence: string;
  /** The entries of tfmend.yaml that record it. */
  readonly entries: Entries;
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

export function needsRelease({ entries }: Choice): boolean {
  return Object.values(entries.modules ?? {}).some(({ action }) => action === "release");
}

/** `release` is a version or a tag, such as `2.0.0`, or else a whole source. */
export function withRelease({ modules = {} }: Entries, release: string): Entries {
  const decision = {
    action: "release",
    ...(/^[\w.~>=< -]+$/.test(release) ? { version: release } : { source: release }),
  } as const;
  return { modules: Object.fromEntries(Object.keys(modules).map((address) => [address, decision])) };
}
