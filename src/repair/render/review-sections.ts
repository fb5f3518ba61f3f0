import { groupBy } from "../../base/group-by.js";
import { firstOf } from "../../base/text/fit.js";
import {
  markdownBlock,
  markdownCode as code,
  markdownProse as prose,
  markdownTable,
} from "../../base/text/markdown.js";
import { count, oneLine } from "../../base/text/words.js";
import { byCause, type Cause, type Entry, hasOwnReasons } from "../causes.js";
import { type Repair, type StepOf, stepsOf } from "../repair.js";

/** The file that lists everything, where REVIEW.md cannot. */
export const ALL_STEPS = "ALL-STEPS.md";

const rest = (amount: number): string => `... and ${amount} more in ${ALL_STEPS}.`;

/** Each function gives the paragraphs of one section, with at most `most` items in any list. */
export type Section = (repair: Repair, most: number) => string[];

function list<Item>(items: readonly Item[], most: number, lines: (item: Item) => string | string[]): string {
  return firstOf(items, most, lines, (amount) => `- ${rest(amount)}`).join("\n");
}

function addressList(addresses: readonly string[], most: number): string {
  return list(addresses, most, (address) => `- ${code(address)}`);
}

/** What is left out is counted below the table, so that the table is always whole. */
function table(header: readonly string[], rows: readonly string[][], most: number): string[] {
  if (rows.length === 0) return [];
  const whole = markdownTable(header, rows.slice(0, most));
  return rows.length > most ? [whole, rest(rows.length - most)] : [whole];
}

export function causes(entries: readonly Entry[], most: number): string[] {
  const entryLines = ({ address, reason, candidates = [] }: Entry): string[] => [
    `- ${code(address)}${reason ? `: ${prose(reason)}` : ""}`,
    ...candidates.map(({ importId, summary }) => `  - ${code(importId)} ${prose(summary)}`),
  ];
  const paragraphsOf = (cause: Cause): string[] => {
    const [shared, addresses] = [prose(cause.reason), list(cause.entries, most, entryLines)];
    return hasOwnReasons(cause) ? [addresses, shared] : [shared, addresses];
  };
  return firstOf(byCause(entries), most, paragraphsOf, rest);
}

/** Warnings that share their advice stand together, and it is given once. */
export function warnings(all: Repair["warnings"], most: number): string[] {
  const withAddresses = ({ message, addresses }: Repair["warnings"][number]): string[] => [
    prose(message),
    addressList(addresses, most),
  ];
  return firstOf(
    [...groupBy(all, ({ help }) => help)],
    most,
    ([help, same]) => [...firstOf(same, most, withAddresses, rest), `**What to do:** ${prose(help)}`],
    rest,
  );
}

export const rewrites: Section = (repair, most) => {
  const blocks = firstOf(
    repair.rewrites,
    most,
    ({ into, from, hcl }) => [`In ${code(into)}, for ${from.map(code).join(", ")}:`, markdownBlock(hcl, "hcl")],
    rest,
  );
  const notes = new Set(repair.rewrites.slice(0, most).flatMap((rewrite) => rewrite.notes));
  return [...blocks, ...[...notes].map(prose)];
};

export const removals: Section = (repair, most) => {
  const returning = new Set(stepsOf(repair, "import").map(({ from }) => from));
  const fates = [
    { title: "Forgotten", steps: stepsOf(repair, "rm").filter(({ address }) => !returning.has(address)) },
    { title: "Imported again", steps: stepsOf(repair, "rm").filter(({ address }) => returning.has(address)) },
  ];
  return fates.flatMap(({ title, steps }) => (steps.length ? [`### ${title}`, ...causes(steps, most)] : []));
};

export const patches: Section = (repair, most) => {
  const alike = groupBy(stepsOf(repair, "patch"), (step) => `${step.reason}\n${diffOf(step)}`);
  const patchLine = ({ address, to }: StepOf<"patch">): string =>
    `- ${code(address)}${to ? ` becomes ${code(to)}` : ""}`;
  return firstOf(
    [...alike.values()],
    most,
    (steps) => {
      const diff = diffOf(steps[0]);
      return [prose(steps[0].reason), list(steps, most, patchLine), ...(diff ? [markdownBlock(diff, "diff")] : [])];
    },
    rest,
  );
};

function diffOf({ changes }: StepOf<"patch">): string {
  const lines = changes.flatMap(({ before, after }) => [
    before && `- ${oneLine(before)}`,
    after && `+ ${oneLine(after)}`,
  ]);
  return lines.filter(Boolean).join("\n");
}

export const imports: Section = (repair, most) => {
  // The doubtful ones come first, so that a shortened table still has them.
  const steps = stepsOf(repair, "import").toSorted((a, b) => Number(a.confirmed) - Number(b.confirmed));
  const noteOn = ({ evidence, from, byBlock }: StepOf<"import">): string =>
    [
      evidence,
      from ? "" : "The plan would create it again.",
      byBlock && repair.emit === "scripts" ? "An import block in moved.tf makes this one." : "",
    ]
      .filter(Boolean)
      .join(" ");
  const rows = steps.map((step) => [code(step.address), code(step.id), prose(noteOn(step))]);
  return table(["Address", "Import ID", "Evidence"], rows, most);
};

export const moves: Section = (repair, most) => {
  const rows = stepsOf(repair, "move").map(({ address, to }) => [code(address), code(to)]);
  return rows.length
    ? [`Your next apply records ${count(rows.length, "move")}.`, ...table(["From", "To"], rows, most)]
    : [];
};
