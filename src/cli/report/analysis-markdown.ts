// The report of `tfmend analyse --format markdown`, for a comment on a pull request. After a summary come the findings,
// which are what tfmend's rules say of the state entries. A group is the findings of one rule with one label:
//
//   <details><summary>repair[renamed-type] These types have new names (1)</summary>    a group
//   - cloudflare_record -\> cloudflare_dns_record                                      a cause: one message
//     - `cloudflare_record.www`                                                        the cause's addresses
//   A `moved` block carries it over; ...                                               a help text
import type { Report } from "../../analysis/report.js";
import { fitsGitHubComment, fullestThatFits, renderFirstItems } from "../../base/text/fit.js";
import { markdownCode, markdownFold, markdownProse, markdownTable } from "../../base/text/markdown.js";
import { formatCount } from "../../base/text/words.js";
import { ACTIONS } from "../../rules/case.js";
import { joinParagraphs } from "../terminal/layout.js";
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
} from "./group-findings.js";
import { markdownAddress, markdownWarning } from "./markdown-parts.js";

/** How many items of each list the report shows. The other items are only counted. */
interface ListLimits {
  /** This limits both the help texts of a group and the causes under each help text. */
  readonly causes: number;
  readonly addresses: number;
}

const NO_LIMITS: ListLimits = { causes: Infinity, addresses: Infinity };
/** The report uses the first of these limits with which it fits in a comment, or else the last. */
const LIMITS_TO_TRY: readonly ListLimits[] = [
  { causes: Infinity, addresses: 10 },
  { causes: 20, addresses: 3 },
  { causes: 3, addresses: 1 },
];

/** Returns the report. Unless verbose, its lists are shortened to fit in a pull request's comment. */
export function analysisMarkdown(report: Report, { providerName, verbose }: AnalysisReportOptions): string {
  const groups = groupFindings(report, verbose);
  const actionRows = ACTIONS.filter((action) => report.summary[action]).map((action) => [
    markdownCode(action),
    String(report.summary[action]),
    ACTION_MEANINGS[action],
  ]);
  const render = (limits: ListLimits): string =>
    joinParagraphs([
      `## tfmend: ${analysisTitle(report, providerName)}`,
      `**${describeReadiness(report)}** Needs you: ${describeUserTasks(report, groups)}`,
      ...report.warnings.map(markdownWarning),
      actionRows.length > 0 ? markdownTable(["Action", "Instances", "Meaning"], actionRows) : "",
      ...groups.map((group) => groupMarkdown(group, limits)),
      `Basis: ${markdownProse(report.basisReason)}.`,
      markdownProse(uncheckedProvidersNote(report)),
    ]);
  return verbose ? render(NO_LIMITS) : fullestThatFits(LIMITS_TO_TRY, render, fitsGitHubComment);
}

/**
 * Returns one group. A danger, and an entry that waits for the user's decision (`manual`), are always visible. Every
 * other group is folded into a `<details>` element.
 */
function groupMarkdown({ label, rule, title, rows, byHelp }: FindingGroup, limits: ListLimits): string {
  const moreKindsLine = (hiddenCount: number): string => `- and ${formatCount(hiddenCount, "more kind")}`;
  const causesAndHelp = ({ help, causes }: FindingsWithSameHelp): string[] => [
    renderFirstItems(causes, limits.causes, (cause) => causeLines(cause, limits), moreKindsLine).join("\n"),
    markdownProse(help),
  ];
  const body = renderFirstItems(byHelp, limits.causes, causesAndHelp, moreKindsLine);
  if (label === "danger") return joinParagraphs([`### Danger: ${title} (${rows.length})`, ...body]);
  if (label === "manual") return joinParagraphs([`### Manual: ${title} (${rows.length})`, ...body]);
  return markdownFold(`${label}[${rule}] ${title} (${rows.length})`, body);
}

function causeLines({ text, rows }: FindingCause, limits: ListLimits): string[] {
  const addressLines = renderFirstItems(
    rows,
    limits.addresses,
    (row) => `  - ${markdownAddress(row)}`,
    (hiddenCount) => `  - and ${hiddenCount} more`,
  );
  return [`- ${markdownProse(text)}`, ...addressLines];
}
