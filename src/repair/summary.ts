// The first lines of a report on a repair, in the output of `tfmend plan` and in REVIEW.md. They say what the repair
// does, such as "3 removals and 21 moves", and what needs the reviewer, such as "2 entries with a danger to read".
import { formatCount, formatList } from "../base/text/words.js";
import { type Repair, stepsOf } from "./repair.js";

/** Returns a repair's steps in a few words, such as "3 removals, 21 moves and 4 imports (2 unconfirmed)". */
export function summariseRepair(repair: Repair): string {
  const unconfirmedCount = countUnconfirmedImports(repair);
  const unconfirmedNote = unconfirmedCount ? ` (${unconfirmedCount} unconfirmed)` : "";
  const phrases = [
    formatCount(stepsOf(repair, "rm").length, "removal"),
    formatCount(stepsOf(repair, "patch").length, "patch", "patches"),
    formatCount(stepsOf(repair, "move").length, "move"),
    formatCount(stepsOf(repair, "import").length, "import") + unconfirmedNote,
    formatCount(repair.unresolved.length, "unresolved entry", "unresolved entries"),
  ].filter((phrase) => !phrase.startsWith("0 "));
  if (phrases.length) return formatList(phrases);
  // These are objects that the Terraform plan would create, although they exist or could not be looked up.
  const createsToReview = (repair.existing?.length ?? 0) + (repair.notChecked?.length ?? 0);
  return createsToReview ? `No steps, and ${formatCount(createsToReview, "create")} to review` : "Nothing to repair";
}

/** Returns the warnings that something live can break although the Terraform plan looks fine. */
export function dangersOf({ warnings }: Repair): Repair["warnings"] {
  return warnings.filter(({ danger }) => danger);
}

/** Returns what a reviewer must look at before approving, in phrases such as "1 create not checked". */
export function concernsOf(repair: Repair): string[] {
  const countEntries = (amount: number): string => formatCount(amount, "entry", "entries");
  const dangerCount = new Set(dangersOf(repair).flatMap(({ addresses }) => addresses)).size;
  const unconfirmedCount = countUnconfirmedImports(repair);
  const { unresolved, existing = [], notChecked = [] } = repair;
  const concerns = [
    { amount: unresolved.length, text: `${countEntries(unresolved.length)} to decide` },
    { amount: dangerCount, text: `${countEntries(dangerCount)} with a danger to read` },
    { amount: existing.length, text: `${formatCount(existing.length, "create")} of something that exists` },
    { amount: notChecked.length, text: `${formatCount(notChecked.length, "create")} not checked` },
    { amount: unconfirmedCount, text: `${formatCount(unconfirmedCount, "import ID")} not confirmed` },
  ];
  return concerns.filter(({ amount }) => amount > 0).map(({ text }) => text);
}

function countUnconfirmedImports(repair: Repair): number {
  return stepsOf(repair, "import").filter(({ confirmed }) => !confirmed).length;
}
