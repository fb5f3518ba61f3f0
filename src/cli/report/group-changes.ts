import { groupBy } from "../../base/group-by.js";
import { count } from "../../base/text/words.js";
import { parseAddress } from "../../state/address.js";
import { type Level, LEVELS, type Verification } from "../../verify/verification.js";

export type Change = Verification["changes"][number];

/** The addresses of which exactly the same is said. */
export interface ChangeGroup {
  readonly level: Level;
  readonly reasons: readonly string[];
  readonly changes: readonly Change[];
}

/** The worst first. Each inner list is of one type and the same attributes, and differs only in the values. */
export function groupChanges({ changes }: Verification, verbose: boolean): ChangeGroup[][] {
  const isShown = ({ level }: { level: Level }): boolean => verbose || level !== "harmless";
  const shown = changes.filter(isShown).map((change) => ({ ...change, details: change.details.filter(isShown) }));
  const worstFirst = LEVELS.flatMap((level) => shown.filter((change) => change.level === level));
  return [...groupBy(worstFirst, kindOf).values()].map((kind) =>
    [...groupBy(kind, (change) => reasonsOf(change, verbose).join("\n")).values()].map((same) => ({
      level: same[0].level,
      reasons: reasonsOf(same[0], verbose),
      changes: same,
    })),
  );
}

function kindOf({ level, address, details }: Change): string {
  return [level, parseAddress(address)?.type, ...new Set(details.map(({ change }) => change))].join(" ");
}

function reasonsOf({ details }: Change, verbose: boolean): string[] {
  const reasons = details.map(({ reason, hcl }) => {
    const addsHcl = verbose && hcl !== undefined && !reason.includes(hcl);
    return addsHcl ? `${reason} In full: \`${hcl}\`` : reason;
  });
  return [...new Set(reasons)];
}

export function countChanges(groups: readonly ChangeGroup[]): number {
  return groups.reduce((sum, { changes }) => sum + changes.length, 0);
}

export function writesLine({ writes, basis }: Verification): string {
  if (basis === "replies") return "The apply has been checked";
  return `The apply writes ${writes.length === 0 ? "no object" : count(writes.length, "object")}`;
}

export function afterApplyLine({ afterApply }: Verification): string {
  return afterApply === undefined ? "" : `After the apply: ${afterApply}`;
}

export function tally({ changes }: Verification): string {
  const amount = (level: Level): number => changes.filter((change) => change.level === level).length;
  const harmless = changes.flatMap(({ details }) => details).filter(({ level }) => level === "harmless").length;
  return `${amount("blocked")} blocked, ${amount("review")} to review, ${count(harmless, "harmless change")}`;
}

export function answerOf({ verdict, asPlanned, basis, changes }: Verification): string {
  const isDone = changes.some(({ details }) => details.some((one) => one.isAfterApply && one.level === "blocked"));
  if (isDone) return "A written object is not as expected. Restore it or accept the change before you go on.";
  if (basis === "replies")
    return verdict === "clean" ? "Nothing unexpected has changed." : "Not every object could be compared.";
  return asPlanned && verdict === "clean"
    ? "Its requests do what the plan shows, and nothing that it hides."
    : ANSWERS[verdict];
}

const ANSWERS: Readonly<Record<Verification["verdict"], string>> = {
  blocked: "Do not apply. `tfmend fix` mends what it can, and `tfmend upgrade` offers a way on for the rest.",
  review: "Nothing is blocked. Read the changes to review before you apply.",
  clean: "Nothing was found that would change a live object in a way that matters.",
};
