// The report that `tfmend plan` and `tfmend approve` print of the repair, which is the set of edits that the state
// needs. REVIEW.md has every detail, so the report can shorten its lists. It starts like this:
//
//   Repair for provider 5.22.0: 3 removals and 21 moves.
//   Needs you: 2 entries with a danger to read.
//
// An entry is unresolved if the repair has no step for it yet. A danger is something live that can break although the
// Terraform plan looks fine. Both are listed by cause, which is a reason that several entries share.
import { join } from "node:path";
import { fullestThatFits, renderFirstItems } from "../../base/text/fit.js";
import { formatCount, formatList, oneLine } from "../../base/text/words.js";
import { type AddressWithReason, type CauseGroup, groupByCause, hasIndividualReasons } from "../../repair/causes.js";
import { groupCreates } from "../../repair/creates.js";
import { configurationTasks } from "../../repair/procedure.js";
import type { RepairFiles } from "../../repair/repair-files.js";
import { type Repair, stepsOf } from "../../repair/repair.js";
import { concernsOf, dangersOf, summariseRepair } from "../../repair/summary.js";
import { fitsTwoScreens, joinParagraphs, repeatNextLineIfLong, wrap, wrapWithLabel } from "../terminal/layout.js";
import { formatNextLine, paint } from "../terminal/output.js";
import { uncheckedProvidersNote } from "./analysis-summary.js";

/** How many items of each list the report shows. The other items are only counted. */
interface ListLimits {
  /** This limits the removals, the patches and the imports separately. */
  readonly steps: number;
  readonly causes: number;
  readonly addresses: number;
}

const NO_LIMITS: ListLimits = { steps: Infinity, causes: Infinity, addresses: Infinity };
/** The report uses the first of these limits with which it fits two screens, or else the last. */
const LIMITS_TO_TRY: readonly ListLimits[] = [
  { steps: 10, causes: 10, addresses: 10 },
  { steps: 5, causes: 5, addresses: 3 },
  { steps: 2, causes: 3, addresses: 2 },
  { steps: 0, causes: 2, addresses: 1 },
  { steps: 0, causes: 1, addresses: 1 },
];

export interface RepairReportOptions {
  /** The folder that holds the repair's files. */
  readonly folder: string;
  /** The text of the `Next:` line. */
  readonly next?: string | undefined;
  /** What the user must do before the repair can be rehearsed, that is, tried on a temporary copy of the state. */
  readonly obstacle?: string | undefined;
  readonly verbose?: boolean | undefined;
  /** An approval sets this, because it must not rest on a shortened list of dangers. */
  readonly listsEveryDanger?: boolean;
}

/** Returns the report. Unless verbose, its lists are shortened to fit two screens. */
export function repairText({ repair, files, digest }: RepairFiles, options: RepairReportOptions): string {
  const fileNames = [...files.keys()].sort();
  const nextLine = formatNextLine(options.next);
  const summaryLines = [
    paint.bold(wrap(`Repair for provider ${repair.target}: ${summariseRepair(repair).toLowerCase()}.`)),
    wrapWithLabel("Needs you:", describeConcerns(repair, options.obstacle)),
    nextLine,
  ];
  // These are the edits that go with the scripts. For `--emit blocks`, only REVIEW.md has the procedure.
  const tasks = repair.emit === "scripts" ? configurationTasks(repair, fileNames) : [];
  const taskLines = tasks.map((task) => wrap(task, "  "));
  const footerLines = [
    wrap(uncheckedProvidersNote({ unchecked: repair.unchecked ?? [] })),
    wrap(`${formatCount(files.size, "file")} in ${join(options.folder)}: ${fileNames.join(", ")}`),
    `Digest: ${digest}`,
  ];
  const render = (limits: ListLimits): string => {
    const dangerLimits = options.listsEveryDanger ? { ...limits, causes: Infinity } : limits;
    const text = joinParagraphs([
      summaryLines,
      section(
        paint.magenta.bold("Unresolved, and left as they are"),
        causeLines(groupByCause(repair.unresolved), limits),
      ),
      section(paint.red.bold("Dangers"), dangerLines(repair, dangerLimits)),
      // These sections list what Terraform would still create after the repair, by whether the live object exists.
      ...groupCreates(repair).map(({ title, creates }) =>
        section(paint.bold(title), causeLines(groupByCause(creates), limits)),
      ),
      section(paint.bold("Steps"), stepLines(repair, limits)),
      section(paint.bold("In the configuration"), taskLines),
      footerLines,
    ]);
    return repeatNextLineIfLong(text, nextLine);
  };
  return options.verbose ? render(NO_LIMITS) : fullestThatFits(LIMITS_TO_TRY, render, fitsTwoScreens);
}

/** Returns the text after `Needs you:`. */
function describeConcerns(repair: Repair, obstacle: string | undefined): string {
  const concerns = concernsOf(repair);
  if (obstacle) concerns.unshift(`to ${obstacle}`);
  return concerns.length > 0 ? `${formatList(concerns)}.` : "only to read and approve it.";
}

/** Returns the lines under a title, or nothing if there are no lines. */
function section(title: string, lines: readonly string[]): string[] {
  return lines.length > 0 ? [title, ...lines] : [];
}

/** Returns a function that makes the last line of a shortened list, such as "... and 3 more causes in REVIEW.md". */
function moreInReview(indent: string, noun?: string): (hiddenCount: number) => string {
  return (hiddenCount) => {
    const more = noun ? formatCount(hiddenCount, `more ${noun}`) : `${hiddenCount} more`;
    return paint.dim(`${indent}... and ${more} in REVIEW.md`);
  };
}

function dangerLines(repair: Repair, limits: ListLimits): string[] {
  const causes = dangersOf(repair).map(({ message, addresses }) => ({
    reason: message,
    items: addresses.map((address) => ({ address, reason: "" })),
  }));
  return causeLines(causes, limits);
}

/** Returns, for each cause, the reason that its state entries share and the lines of those entries. */
function causeLines(causes: readonly CauseGroup[], limits: ListLimits): string[] {
  const linesOfCause = (cause: CauseGroup): string[] => {
    const entries = renderFirstItems(
      cause.items,
      limits.addresses,
      (entry) => entryLines(entry, limits),
      moreInReview("    "),
    );
    const sharedReason = wrap(cause.reason, "  ");
    // The shared text is the end of each entry's reason. If the reasons start differently, the shared text comes last.
    return hasIndividualReasons(cause) ? [...entries, sharedReason] : [sharedReason, ...entries];
  };
  return renderFirstItems(causes, limits.causes, linesOfCause, moreInReview("  ", "cause"));
}

/** Returns an entry's address, its own reason, and the live objects that a lookup could not choose between. */
function entryLines({ address, reason, candidates = [] }: AddressWithReason, limits: ListLimits): string[] {
  const candidateLines = renderFirstItems(
    candidates,
    // With one more than the limit, at least two candidates are shown to choose between.
    limits.addresses + 1,
    ({ importId, summary }) => [`      ${oneLine(importId)}`, paint.dim(wrap(summary, "        "))],
    moreInReview("      ", "candidate"),
  );
  return [`    ${oneLine(address)}`, wrap(reason, "      "), ...candidateLines];
}

/** Returns a line for each removal, patch and import. Moves are only counted, in the report's first line. */
function stepLines(repair: Repair, limits: ListLimits): string[] {
  if (limits.steps === 0) return [];
  const moreLine = moreInReview(" ".repeat(10));
  const removals = renderFirstItems(
    stepsOf(repair, "rm"),
    limits.steps,
    ({ address }) => `  rm      ${oneLine(address)}`,
    moreLine,
  );
  const patches = renderFirstItems(
    stepsOf(repair, "patch"),
    limits.steps,
    ({ address, to }) => `  patch   ${oneLine(to ? `${address} -> ${to}` : address)}`,
    moreLine,
  );
  const imports = renderFirstItems(
    stepsOf(repair, "import"),
    limits.steps,
    ({ address, id }) => `  import  ${oneLine(address)} ${paint.dim(oneLine(id))}`,
    moreLine,
  );
  return [...removals, ...patches, ...imports];
}
