// The report that `tfmend analyse` prints on a terminal. After a summary come the findings, which are what tfmend's
// rules say of the state entries. A group is the findings of one rule with one label, such as `repair` or `danger`:
//
//   repair[renamed-type] These types have new names (18)     the group's heading
//       18  cloudflare_record -> cloudflare_dns_record       a cause: one message, and how many entries have it
//     help: A `moved` block carries it over; ...             a help text
import type { Report, ReportRow } from "../../analysis/report.js";
import { fullestThatFits, renderFirstItems } from "../../base/text/fit.js";
import { formatCount, formatList, oneLine } from "../../base/text/words.js";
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
import {
  ACTION_MEANINGS,
  type FindingCause,
  type FindingGroup,
  type FindingsWithSameHelp,
  groupFindings,
  needsUser,
} from "./group-findings.js";
import { addressLine, heading } from "./text-parts.js";

/** How much the report shows of each group of findings. The rest is only counted. */
interface ListLimits {
  /** The help texts of each group. If this is 0, a group shows only its heading and addresses. */
  readonly helpTexts: number;
  /** The causes under each help text. */
  readonly causes: number;
  /** The addresses under each cause. */
  readonly addresses: number;
  /** Returns whether the report shows more of a group than its heading or its count. */
  readonly isExpanded: (group: FindingGroup) => boolean;
}

const NO_LIMITS: ListLimits = { helpTexts: Infinity, causes: Infinity, addresses: Infinity, isExpanded: () => true };
/**
 * The report uses the first of these limits with which it fits two screens, or else the last. Routine findings are
 * dropped first. `needsUser` is true for the labels `danger`, `manual`, `error` and `edit`.
 */
const LIMITS_TO_TRY: readonly ListLimits[] = [
  { helpTexts: 3, causes: 6, addresses: 3, isExpanded: ({ label }) => label !== "info" },
  { helpTexts: 3, causes: 3, addresses: 3, isExpanded: ({ label }) => label !== "info" && label !== "repair" },
  { helpTexts: 3, causes: 3, addresses: 3, isExpanded: needsUser },
  { helpTexts: 2, causes: 2, addresses: 2, isExpanded: needsUser },
  { helpTexts: 1, causes: 1, addresses: 1, isExpanded: needsUser },
  { helpTexts: 1, causes: 1, addresses: 1, isExpanded: ({ label }) => label === "danger" },
  { helpTexts: 0, causes: 0, addresses: 1, isExpanded: needsUser },
];
const LABEL_COLOURS = {
  danger: paint.red.bold,
  manual: paint.magenta.bold,
  error: paint.red,
  edit: paint.yellow,
  warning: paint.yellow,
  repair: paint.cyan,
  info: paint.dim,
};

/** Returns the report. Unless verbose, its lists are shortened to fit two screens. */
export function analysisText(report: Report, { providerName, verbose, next }: AnalysisReportOptions): string {
  const groups = groupFindings(report, verbose);
  const hasInstances = report.instances.length > 0;
  // Data sources and the resources of other providers are left alone.
  const leftAloneNote = report.leftAlone ? ` (${formatCount(report.leftAlone, "other")} left alone)` : "";
  const nextLine = formatNextLine(next);
  const summaryLines = [
    paint.bold(wrap(analysisTitle(report, providerName) + leftAloneNote)),
    wrap(describeReadiness(report)),
    hasInstances ? wrapWithLabel("Needs you:", describeUserTasks(report, groups)) : "",
    nextLine,
  ];
  const render = (limits: ListLimits): string => {
    const expanded = groups.filter(limits.isExpanded);
    const collapsed = groups.filter((group) => !limits.isExpanded(group));
    const text = joinParagraphs([
      summaryLines,
      actionCountLines(report),
      ...expanded.map((group) => expandedGroupLines(group, limits)),
      collapsedGroupLines(collapsed, limits),
      verbose && hasInstances ? [paint.bold("Every instance"), ...report.instances.map(instanceLine)] : "",
      [wrap(`Basis: ${report.basisReason}.`), wrap(uncheckedProvidersNote(report))],
    ]);
    return repeatNextLineIfLong(text, nextLine);
  };
  return verbose ? render(NO_LIMITS) : fullestThatFits(LIMITS_TO_TRY, render, fitsTwoScreens);
}

/**
 * Returns a line for each action that any entry gets, such as "21 move  a `moved` block carries it to its new type".
 */
function actionCountLines({ summary }: Report): string[] {
  const countWidth = String(Math.max(...Object.values(summary))).length;
  return ACTIONS.filter((action) => summary[action]).map((action) => {
    const label = `${String(summary[action]).padStart(countWidth)} ${action.padEnd(8)}`;
    return wrapWithLabel(label, ACTION_MEANINGS[action], "  ");
  });
}

/** Returns a line such as `move     cloudflare_record.www -> cloudflare_dns_record.www`. */
function instanceLine({ address, action, to }: ReportRow): string {
  const destinations = to.join(" + ");
  return `  ${action.padEnd(9)}${oneLine(destinations ? `${address} -> ${destinations}` : address)}`;
}

function groupHeading({ label, rule, title, rows }: FindingGroup): string {
  return heading(`${label}[${rule}]`, LABEL_COLOURS[label], `${title} (${rows.length})`);
}

/**
 * Returns the lines for the groups that are not expanded. A group that needs the user keeps its heading. The other
 * groups are only counted, as in "Also 18 repair[renamed-type]."
 */
function collapsedGroupLines(collapsed: readonly FindingGroup[], limits: ListLimits): string[] {
  const isEveryGroupExplained = collapsed.length === 0 && limits.helpTexts > 0;
  if (isEveryGroupExplained) return [];
  const routineGroups = collapsed.filter((group) => !needsUser(group));
  const routineCounts = routineGroups.map(({ label, rule, rows }) => `${rows.length} ${label}[${rule}]`);
  const routineNote = routineCounts.length > 0 ? `Also ${formatList(routineCounts)}. ` : "";
  return [...collapsed.filter(needsUser).map(groupHeading), wrap(`${routineNote}--verbose explains each.`)];
}

function expandedGroupLines(group: FindingGroup, limits: ListLimits): string[] {
  if (limits.helpTexts === 0) return [groupHeading(group), ...addressLines(group.rows, limits)];
  const moreKindsLine = (hiddenCount: number): string =>
    paint.dim(`  ... ${formatCount(hiddenCount, "more kind")}; --verbose lists all`);
  const causesAndHelp = ({ help, causes }: FindingsWithSameHelp): string[] => [
    ...renderFirstItems(causes, limits.causes, (cause) => causeLines(cause, limits), moreKindsLine),
    paint.dim(wrapWithLabel("help:", help, "  ")),
  ];
  return [groupHeading(group), ...renderFirstItems(group.byHelp, limits.helpTexts, causesAndHelp, moreKindsLine)];
}

/**
 * Returns the lines of one cause. If the message has a brief form, that is one line with the number of entries.
 * Otherwise the whole message is followed by the entries' addresses.
 */
function causeLines({ text, isBrief, rows }: FindingCause, limits: ListLimits): string[] {
  if (isBrief) return [wrapWithLabel(`${String(rows.length).padStart(4)} `, text, "  ")];
  return [wrap(text, "  "), ...addressLines(rows, limits)];
}

function addressLines(rows: readonly ReportRow[], limits: ListLimits): string[] {
  return renderFirstItems(
    rows,
    limits.addresses,
    (row) => addressLine(row, "    "),
    (hiddenCount) => `    ... and ${hiddenCount} more`,
  );
}
