import type { Report } from "../../analysis/report.js";
import { markdownCode, markdownProse, markdownTable } from "../../base/markdown.js";
import { count } from "../../base/words.js";
import { ACTIONS } from "../../rules/case.js";
import { type AnalysisView, type Cause, groupFindings, MEANINGS, uncheckedNote } from "./group-findings.js";

/** GitHub refuses a comment of more than 65,536 characters. */
const MOST_ADDRESSES = 10;

export function analysisMarkdown(report: Report, { name, verbose }: AnalysisView): string {
  const { target, basisReason, summary, instances, warnings } = report;
  const cause = ({ text, addresses }: Cause): string => {
    const shown = verbose ? addresses : addresses.slice(0, MOST_ADDRESSES);
    const rest = addresses.length > shown.length ? [`  - and ${addresses.length - shown.length} more`] : [];
    return [`- ${markdownProse(text)}`, ...shown.map((address) => `  - ${markdownCode(address)}`), ...rest].join("\n");
  };
  const groups = groupFindings(report, verbose).map(({ label, rule, title, instances: amount, parts }) => {
    const body = parts
      .map(({ help, causes }) => `${causes.map(cause).join("\n")}\n\n${markdownProse(help)}`)
      .join("\n\n");
    if (label === "danger" || label === "manual")
      return `### ${label === "danger" ? "Danger" : "Manual"}: ${title} (${amount})\n\n${body}`;
    return `<details><summary>${label}[${rule}] ${title.replaceAll("`", "")} (${amount})</summary>\n\n${body}\n\n</details>`;
  });
  const rows = ACTIONS.filter((action) => summary[action]).map((action) => [
    markdownCode(action),
    String(summary[action]),
    MEANINGS[action],
  ]);
  return [
    `## tfmend: ${count(instances.length, `${name} instance`)}, going to provider ${target}`,
    `Basis: ${markdownProse(basisReason)}.`,
    ...warnings.map((warning) => `> **Warning:** ${markdownProse(warning)}`),
    ...(rows.length ? [markdownTable(["Action", "Instances", "Meaning"], rows)] : []),
    ...groups,
    ...(report.unchecked.length ? [markdownProse(uncheckedNote(report))] : []),
  ].join("\n\n");
}
