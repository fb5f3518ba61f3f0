// The sentences that sum up the result of `tfmend verify`, in the text report and in the Markdown report:
//
//   The apply writes 3 objects (3 blocked, 0 to review, 16 harmless changes)
//   Do not apply. `tfmend fix` corrects what it can, and `tfmend upgrade` offers choices for the rest.
//
// `changes` has one item for each address. Each of an item's `details` is about one attribute or action, such as `ttl`.
import { formatCount } from "../../base/text/words.js";
import type { Level, Verification } from "../../verify/verification.js";

const VERDICT_MEANINGS: Readonly<Record<Verification["verdict"], string>> = {
  blocked: "Do not apply. `tfmend fix` corrects what it can, and `tfmend upgrade` offers choices for the rest.",
  review: "Nothing is blocked. Read the changes to review before you apply.",
  clean: "Nothing was found that would change a live object in a way that matters.",
};

/** Returns the sentence that tells the user what the verdict means for them. */
export function explainVerdict({ verdict, asPlanned, basis, changes }: Verification): string {
  const hasApplyChangedObject = changes.some(({ details }) =>
    details.some(({ isAfterApply, level }) => isAfterApply && level === "blocked"),
  );
  if (hasApplyChangedObject)
    return "A written object is not as expected. Restore it or accept the change before you go on.";
  // The basis `replies` means that no plan was checked, but only the API's replies before and after a finished apply.
  if (basis === "replies")
    return verdict === "clean" ? "Nothing unexpected has changed." : "Not every object could be compared.";
  // With --as-planned, the changes that the plan shows are intended, so "nothing would change" would be untrue.
  if (asPlanned && verdict === "clean") return "Its requests do what the plan shows, and nothing more.";
  return VERDICT_MEANINGS[verdict];
}

/** Returns a sentence without its full stop, such as "The apply writes 3 objects". */
export function describeWrites({ writes, basis }: Verification): string {
  if (basis === "replies") return "The apply has been checked";
  return `The apply writes ${writes.length === 0 ? "no object" : formatCount(writes.length, "object")}`;
}

/** Returns what was compared after the apply, or "" if there has been no apply. */
export function afterApplyLine({ afterApply }: Verification): string {
  return afterApply === undefined ? "" : `After the apply: ${afterApply}`;
}

/**
 * Returns counts such as "1 blocked, 0 to review, 2 harmless changes". The first two count addresses, and the last
 * counts single changes, of which an address can have several.
 */
export function describeLevelCounts({ changes }: Verification): string {
  const countAddresses = (level: Level): number => changes.filter((change) => change.level === level).length;
  const harmless = changes.flatMap(({ details }) => details).filter(({ level }) => level === "harmless");
  return `${countAddresses("blocked")} blocked, ${countAddresses("review")} to review, ${formatCount(harmless.length, "harmless change")}`;
}
