import { join } from "node:path";
import { firstOf, fullestThatFits } from "../../base/text/fit.js";
import { count, listed, oneLine } from "../../base/text/words.js";
import { byCause, type Cause, concernsOf, dangersOf, type Entry, hasOwnReasons } from "../../repair/causes.js";
import { groupCreates } from "../../repair/creates.js";
import { configurationTasks } from "../../repair/procedure.js";
import type { RepairFiles } from "../../repair/repair-files.js";
import { type Repair, stepsOf } from "../../repair/repair.js";
import { summariseRepair } from "../../repair/summary.js";
import { fitsTwoScreens, joinParagraphs, repeatNextLineIfLong, wrap, wrapWithLabel } from "../terminal/layout.js";
import { formatNextLine, paint } from "../terminal/output.js";
import { uncheckedProvidersNote } from "./analysis-summary.js";

interface Most {
  readonly steps: number;
  readonly causes: number;
  readonly addresses: number;
}

const EVERYTHING: Most = { steps: Infinity, causes: Infinity, addresses: Infinity };
const SIZES: readonly Most[] = [
  { steps: 10, causes: 10, addresses: 10 },
  { steps: 5, causes: 5, addresses: 3 },
  { steps: 2, causes: 3, addresses: 2 },
  { steps: 0, causes: 2, addresses: 1 },
  { steps: 0, causes: 1, addresses: 1 },
];

export interface RepairReportOptions {
  readonly folder: string;
  readonly next?: string | undefined;
  /** What the user must do before the repair can be rehearsed. */
  readonly obstacle?: string | undefined;
  readonly verbose?: boolean | undefined;
  /** For an approval, which must not rest on a shortened list of dangers. */
  readonly listsEveryDanger?: boolean;
}

/** A repair's answer, dangers and steps, in two screens unless it is verbose. */
export function repairText({ repair, files, digest }: RepairFiles, view: RepairReportOptions): string {
  const names = [...files.keys()].sort();
  const concerns = [...(view.obstacle ? [`to ${view.obstacle}`] : []), ...concernsOf(repair)];
  const nextStep = formatNextLine(view.next);
  const answer = [
    paint.bold(wrap(`Repair for provider ${repair.target}: ${summariseRepair(repair).toLowerCase()}.`)),
    wrapWithLabel("Needs you:", `${concerns.length ? listed(concerns) : "only to read and approve it"}.`),
    nextStep,
  ];
  const tasks = repair.emit === "scripts" ? configurationTasks(repair, names) : [];
  const render = (most: Most): string => {
    const text = joinParagraphs([
      answer,
      section(paint.magenta.bold("Unresolved, and left as they are"), causeLines(byCause(repair.unresolved), most)),
      section(
        paint.red.bold("Dangers"),
        dangerLines(repair, view.listsEveryDanger ? { ...most, causes: Infinity } : most),
      ),
      ...groupCreates(repair).map(({ title, entries }) =>
        section(paint.bold(title), causeLines(byCause(entries), most)),
      ),
      section(paint.bold("Steps"), stepLines(repair, most)),
      section(
        paint.bold("In the configuration"),
        tasks.map((task) => wrap(task, "  ")),
      ),
      [
        wrap(uncheckedProvidersNote({ unchecked: repair.unchecked ?? [] })),
        wrap(`${count(files.size, "file")} in ${join(view.folder)}: ${names.join(", ")}`),
        `Digest: ${digest}`,
      ],
    ]);
    return repeatNextLineIfLong(text, nextStep);
  };
  return view.verbose ? render(EVERYTHING) : fullestThatFits(SIZES, render, fitsTwoScreens);
}

function section(title: string, lines: readonly string[]): string[] {
  return lines.length ? [title, ...lines] : [];
}

function more(indent: string, noun = ""): (amount: number) => string {
  return (amount) =>
    paint.dim(`${indent}... and ${noun ? count(amount, `more ${noun}`) : `${amount} more`} in REVIEW.md`);
}

function dangerLines(repair: Repair, most: Most): string[] {
  const causes = dangersOf(repair).map(({ message, addresses }) => ({
    reason: message,
    entries: addresses.map((address) => ({ address, reason: "" })),
  }));
  return causeLines(causes, most);
}

function causeLines(causes: readonly Cause[], most: Most): string[] {
  const entryLines = ({ address, reason, candidates = [] }: Entry): string[] => [
    `    ${oneLine(address)}`,
    wrap(reason, "      "),
    ...firstOf(
      candidates,
      most.addresses + 1,
      ({ importId, summary }) => [`      ${oneLine(importId)}`, paint.dim(wrap(summary, "        "))],
      more("      ", "candidate"),
    ),
  ];
  const lines = (cause: Cause): string[] => {
    const entries = firstOf(cause.entries, most.addresses, entryLines, more("    "));
    const shared = wrap(cause.reason, "  ");
    return hasOwnReasons(cause) ? [...entries, shared] : [shared, ...entries];
  };
  return firstOf(causes, most.causes, lines, more("  ", "cause"));
}

function stepLines(repair: Repair, { steps }: Most): string[] {
  if (steps === 0) return [];
  const patchLine = ({ address, to }: { address: string; to?: string | undefined }): string =>
    `  patch   ${oneLine(to ? `${address} -> ${to}` : address)}`;
  const rest = more(" ".repeat(10));
  return [
    ...firstOf(stepsOf(repair, "rm"), steps, ({ address }) => `  rm      ${oneLine(address)}`, rest),
    ...firstOf(stepsOf(repair, "patch"), steps, patchLine, rest),
    ...firstOf(
      stepsOf(repair, "import"),
      steps,
      ({ address, id }) => `  import  ${oneLine(address)} ${paint.dim(oneLine(id))}`,
      rest,
    ),
  ];
}
