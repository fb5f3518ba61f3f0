import { groupBy } from "../base/group-by.js";
import { count } from "../base/text/words.js";
import { type Repair, stepsOf } from "./repair.js";

export interface Entry {
  readonly address: string;
  readonly reason: string;
  readonly candidates?: readonly { importId: string; summary: string }[] | undefined;
}

/** What is said of several entries. Each entry's `reason` is what is said of it alone, which is mostly nothing. */
export interface Cause {
  readonly reason: string;
  readonly entries: readonly Entry[];
}

/** Entries by the end of their reasons, where the advice is, the commonest first. */
export function byCause(entries: readonly Entry[]): Cause[] {
  const alike = groupBy(entries, ({ reason }) => sentencesOf(reason).at(-1) ?? "");
  const causes = [...alike.values()].map((same) => {
    const shared = sharedEnding(same.map(({ reason }) => reason));
    const own = (reason: string): string => reason.slice(0, reason.length - shared.length).trim();
    return { reason: shared, entries: same.map((entry) => ({ ...entry, reason: own(entry.reason) })) };
  });
  return causes.sort((a, b) => b.entries.length - a.entries.length);
}

/** Each keeps the space after it. */
function sentencesOf(text: string): string[] {
  return text.split(/(?<=\. )(?=[A-Z])/);
}

function sharedEnding(reasons: readonly string[]): string {
  const sentences = sentencesOf(reasons[0] ?? "");
  const endings = sentences.map((_, start) => sentences.slice(start).join(""));
  return endings.find((ending) => reasons.every((reason) => reason.endsWith(ending))) ?? "";
}

/** Whether the entries have something of their own to say, which then comes before what they share. */
export function hasOwnReasons({ entries }: Cause): boolean {
  return entries.some(({ reason }) => reason !== "");
}

export function dangersOf({ warnings }: Repair): Repair["warnings"] {
  return warnings.filter(({ danger }) => danger);
}

/** What a reader must attend to before approving, each in a few words. */
export function concernsOf(repair: Repair): string[] {
  const entries = (amount: number): string => count(amount, "entry", "entries");
  const endangered = new Set(dangersOf(repair).flatMap(({ addresses }) => addresses)).size;
  const unconfirmed = stepsOf(repair, "import").filter(({ confirmed }) => !confirmed).length;
  const { unresolved, existing = [], notChecked = [] } = repair;
  const concerns = [
    { amount: unresolved.length, text: `${entries(unresolved.length)} to settle` },
    { amount: endangered, text: `${entries(endangered)} with a danger to read` },
    { amount: existing.length, text: `${count(existing.length, "create")} of something that exists` },
    { amount: notChecked.length, text: `${count(notChecked.length, "create")} not checked` },
    { amount: unconfirmed, text: `${count(unconfirmed, "import ID")} not confirmed` },
  ];
  return concerns.filter(({ amount }) => amount > 0).map(({ text }) => text);
}
