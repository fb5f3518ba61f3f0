import type { Report, ReportRow } from "../../analysis/report.js";
import { firstOf, fullestThatFits } from "../../base/text/fit.js";
import { count, listed, oneLine } from "../../base/text/words.js";
import { ACTIONS } from "../../rules/case.js";
import { fitsTwoScreens, joinParagraphs, repeatNextLineIfLong, wrap, wrapWithLabel } from "../terminal/layout.js";
import { formatNextLine, paint } from "../terminal/output.js";
import {
  type AnalysisReportOptions,
  analysisTitle,
  describeReadiness,
  describeUserTasks,
  uncheckedProvidersNote,
} from "./analysis-summary.js";
import { ACTION_MEANINGS, type FindingCause, type FindingGroup, groupFindings, needsUser } from "./group-findings.js";
import { addressLine, heading } from "./text-parts.js";

interface Detail {
  readonly parts: number;
  readonly causes: number;
  readonly addresses: number;
  /** Whether a group is more than its heading. */
  readonly opens: (group: FindingGroup) => boolean;
}

const EVERYTHING: Detail = { parts: Infinity, causes: Infinity, addresses: Infinity, opens: () => true };
/** A large report gives up its routine findings first, and its dangers last. */
const DETAILS: readonly Detail[] = [
  { parts: 3, causes: 6, addresses: 3, opens: ({ label }) => label !== "info" },
  { parts: 3, causes: 3, addresses: 3, opens: ({ label }) => label !== "info" && label !== "repair" },
  { parts: 3, causes: 3, addresses: 3, opens: needsUser },
  { parts: 2, causes: 2, addresses: 2, opens: needsUser },
  { parts: 1, causes: 1, addresses: 1, opens: needsUser },
  { parts: 1, causes: 1, addresses: 1, opens: ({ label }) => label === "danger" },
  { parts: 0, causes: 0, addresses: 1, opens: needsUser },
];
const COLOURS = {
  danger: paint.red.bold,
  manual: paint.magenta.bold,
  error: paint.red,
  edit: paint.yellow,
  warning: paint.yellow,
  repair: paint.cyan,
  info: paint.dim,
};

export function analysisText(report: Report, { providerName: name, verbose, next }: AnalysisReportOptions): string {
  const groups = groupFindings(report, verbose);
  const others = report.leftAlone ? ` (${count(report.leftAlone, "other")} left alone)` : "";
  const nextStep = formatNextLine(next);
  const answer = [
    paint.bold(wrap(analysisTitle(report, name) + others)),
    wrap(describeReadiness(report)),
    report.instances.length ? wrapWithLabel("Needs you:", describeUserTasks(report, groups)) : "",
    nextStep,
  ];
  const render = (detail: Detail): string => {
    const closed = groups.filter((group) => !detail.opens(group));
    const text = joinParagraphs([
      answer,
      actionLines(report),
      ...groups.filter(detail.opens).map((group) => groupLines(group, detail)),
      closedLines(closed, detail),
      verbose && report.instances.length ? [paint.bold("Every instance"), ...report.instances.map(rowLine)] : "",
      [wrap(`Basis: ${report.basisReason}.`), wrap(uncheckedProvidersNote(report))],
    ]);
    return repeatNextLineIfLong(text, nextStep);
  };
  return verbose ? render(EVERYTHING) : fullestThatFits(DETAILS, render, fitsTwoScreens);
}

function actionLines({ summary }: Report): string[] {
  const width = String(Math.max(...Object.values(summary))).length;
  return ACTIONS.filter((action) => summary[action]).map((action) => {
    const label = `${String(summary[action]).padStart(width)} ${action.padEnd(8)}`;
    return wrapWithLabel(label, ACTION_MEANINGS[action], "  ");
  });
}

function rowLine({ address, action, to }: ReportRow): string {
  return `  ${action.padEnd(9)}${oneLine([address, to.join(" + ")].filter(Boolean).join(" -> "))}`;
}

function headingOf({ label, rule, title, rows }: FindingGroup): string {
  return heading(`${label}[${rule}]`, COLOURS[label], `${title} (${rows.length})`);
}

/** What needs a person keeps its heading, and the rest is only counted. */
function closedLines(closed: readonly FindingGroup[], { parts }: Detail): string[] {
  if (closed.length === 0 && parts > 0) return [];
  const routine = closed.filter((group) => !needsUser(group));
  const counted = routine.map(({ label, rule, rows }) => `${rows.length} ${label}[${rule}]`);
  const also = counted.length ? `Also ${listed(counted)}. ` : "";
  return [...closed.filter(needsUser).map(headingOf), wrap(`${also}--verbose explains each.`)];
}

function groupLines(group: FindingGroup, detail: Detail): string[] {
  if (detail.parts === 0) return [headingOf(group), ...addressLines(group.rows, detail)];
  const moreKinds = (amount: number): string => paint.dim(`  ... ${count(amount, "more kind")}; --verbose lists all`);
  const partLines = ({ help, causes }: FindingGroup["parts"][number]): string[] => [
    ...firstOf(causes, detail.causes, (cause) => causeLines(cause, detail), moreKinds),
    paint.dim(wrapWithLabel("help:", help, "  ")),
  ];
  return [headingOf(group), ...firstOf(group.parts, detail.parts, partLines, moreKinds)];
}

function causeLines({ text, isBrief, rows }: FindingCause, detail: Detail): string[] {
  if (isBrief) return [wrapWithLabel(`${String(rows.length).padStart(4)} `, text, "  ")];
  return [wrap(text, "  "), ...addressLines(rows, detail)];
}

function addressLines(rows: readonly ReportRow[], { addresses }: Detail): string[] {
  return firstOf(
    rows,
    addresses,
    (row) => addressLine(row, "    "),
    (amount) => `    ... and ${amount} more`,
  );
}
