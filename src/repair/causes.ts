// REVIEW.md and the output of `tfmend plan` list addresses with reasons, and many reasons end in the same advice. This
// file groups the addresses by the sentences that they share, so that the advice is printed only once:
//
//   a: "GET /a finds nothing. Decide forget."   b: "GET /b finds nothing. Decide forget."
//   -> "Decide forget.", for a: "GET /a finds nothing." and b: "GET /b finds nothing."
import { groupBy } from "../base/group-by.js";

/** An address that a report lists, such as an unresolved entry or a removal, with the reason why. */
export interface AddressWithReason {
  readonly address: string;
  readonly reason: string;
  /** The live objects that match, if there are several. */
  readonly candidates?: readonly { importId: string; summary: string }[] | undefined;
}

/** Addresses whose reasons end in the same sentences. */
export interface CauseGroup {
  /** The sentences that all the addresses share. */
  readonly reason: string;
  /** Each address, with the part of its reason that is not shared. That part is usually empty. */
  readonly items: readonly AddressWithReason[];
}

/** Groups addresses by the last sentence of their reasons, which holds the advice. The largest group comes first. */
export function groupByCause(items: readonly AddressWithReason[]): CauseGroup[] {
  const itemsByLastSentence = groupBy(items, ({ reason }) => splitSentences(reason).at(-1) ?? "");
  const groups = [...itemsByLastSentence.values()].map(toCauseGroup);
  return groups.sort((a, b) => b.items.length - a.items.length);
}

function toCauseGroup(items: readonly AddressWithReason[]): CauseGroup {
  const ending = longestSharedEnding(items.map(({ reason }) => reason));
  const withoutEnding = (reason: string): string => reason.slice(0, reason.length - ending.length).trim();
  return { reason: ending, items: items.map((item) => ({ ...item, reason: withoutEnding(item.reason) })) };
}

/** Splits text into sentences. Each sentence keeps the space that follows it. */
function splitSentences(text: string): string[] {
  return text.split(/(?<=\. )(?=[A-Z])/);
}

function longestSharedEnding(reasons: readonly string[]): string {
  const sentences = splitSentences(reasons[0] ?? "");
  const endings = sentences.map((_, start) => sentences.slice(start).join(""));
  return endings.find((ending) => reasons.every((reason) => reason.endsWith(ending))) ?? "";
}

/** Whether any address has a reason besides the shared one. A report then prints the addresses first. */
export function hasIndividualReasons(group: CauseGroup): boolean {
  return group.items.some(({ reason }) => reason !== "");
}
