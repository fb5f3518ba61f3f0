import type { Report } from "../../analysis/report.js";
import { firstOf, fitsComment, fullestThatFits } from "../../base/text/fit.js";
import { markdownCode, markdownFold, markdownProse, markdownTable } from "../../base/text/markdown.js";
import { count } from "../../base/text/words.js";
import { ACTIONS } from "../../rules/case.js";
import { joinParagraphs } from "../terminal/layout.js";
import {
  type AnalysisReportOptions,
  analysisTitle,
  describeReadiness,
  describeUserTasks,
  uncheckedProvidersNote,
} from "./analysis-summary.js";
import { ACTION_MEANINGS, type FindingCause, type FindingGroup, groupFindings } from "./group-findings.js";
import { markdownAddress, markdownWarning } from "./markdown-parts.js";

interface Most {
  readonly causes: number;
  readonly addresses: number;
}

const SIZES: readonly Most[] = [
  { causes: Infinity, addresses: 10 },
  { causes: 20, addresses: 3 },
  { causes: 3, addresses: 1 },
];

/** For a pull request's comment, whose size it keeps to unless it is verbose. */
export function analysisMarkdown(report: Report, { providerName: name, verbose }: AnalysisReportOptions): string {
  const groups = groupFindings(report, verbose);
  const actions = ACTIONS.filter((action) => report.summary[action]).map((action) => [
    markdownCode(action),
    String(report.summary[action]),
    ACTION_MEANINGS[action],
  ]);
  const render = (most: Most): string =>
    joinParagraphs([
      `## tfmend: ${analysisTitle(report, name)}`,
      `**${describeReadiness(report)}** Needs you: ${describeUserTasks(report, groups)}`,
      ...report.warnings.map(markdownWarning),
      actions.length ? markdownTable(["Action", "Instances", "Meaning"], actions) : "",
      ...groups.map((group) => groupMarkdown(group, most)),
      `Basis: ${markdownProse(report.basisReason)}.`,
      markdownProse(uncheckedProvidersNote(report)),
    ]);
  return verbose ? render({ causes: Infinity, addresses: Infinity }) : fullestThatFits(SIZES, render, fitsComment);
}

function groupMarkdown({ label, rule, title, rows, parts }: FindingGroup, most: Most): string {
  const moreKinds = (amount: number): string => `- and ${count(amount, "more kind")}`;
  const partMarkdown = ({ help, causes }: FindingGroup["parts"][number]): string[] => [
    firstOf(causes, most.causes, (cause) => causeLines(cause, most), moreKinds).join("\n"),
    markdownProse(help),
  ];
  const body = firstOf(parts, most.causes, partMarkdown, moreKinds);
  if (label === "danger") return joinParagraphs([`### Danger: ${title} (${rows.length})`, ...body]);
  if (label === "manual") return joinParagraphs([`### Manual: ${title} (${rows.length})`, ...body]);
  return markdownFold(`${label}[${rule}] ${title} (${rows.length})`, body);
}

function causeLines({ text, rows }: FindingCause, most: Most): string[] {
  const addresses = firstOf(
    rows,
    most.addresses,
    (row) => `  - ${markdownAddress(row)}`,
    (amount) => `  - and ${amount} more`,
  );
  return [`- ${markdownProse(text)}`, ...addresses];
}
