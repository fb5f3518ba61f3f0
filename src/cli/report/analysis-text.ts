import type { Report } from "../../analysis/report.js";
import { count, oneLine } from "../../base/words.js";
import { ACTIONS } from "../../rules/case.js";
import { nextLine, paint, wrap } from "../terminal.js";
import { type AnalysisView, type Cause, type Group, groupFindings, MEANINGS, uncheckedNote } from "./group-findings.js";

/** What keeps a report of thousands of instances to a screen or two. */
const MOST = { parts: 3, causes: 6, addresses: 3 };
const ALL = { parts: Infinity, causes: Infinity, addresses: Infinity };
const COLOURS = {
  danger: paint.red.bold,
  manual: paint.magenta.bold,
  error: paint.red,
  warning: paint.yellow,
  info: paint.cyan,
};

export function analysisText(report: Report, { name, verbose }: AnalysisView, next: string): string {
  const { target, basisReason, summary, instances, leftAlone } = report;
  const width = String(Math.max(...Object.values(summary))).length;
  const groups = groupFindings(report, verbose).map((group) => groupText(group, verbose ? ALL : MOST));
  const rows = (verbose ? instances : []).map(
    ({ address, action, to }) => `  ${action.padEnd(9)}${address}${to.length ? ` -> ${to.join(" + ")}` : ""}`,
  );
  return [
    `${paint.bold(`${count(instances.length, `${name} instance`)}, going to provider ${target}`)}${leftAlone ? ` (${count(leftAlone, "other")} left alone)` : ""}\nBasis: ${basisReason}.`,
    ACTIONS.filter((action) => summary[action])
      .map(
        (action) => `  ${String(summary[action]).padStart(width)} ${paint.bold(action.padEnd(9))}${MEANINGS[action]}`,
      )
      .join("\n"),
    ...groups,
    wrap(uncheckedNote(report), ""),
    rows.length ? [paint.bold("Every instance"), ...rows].join("\n") : "",
    nextLine(next),
  ]
    .filter(Boolean)
    .join("\n\n");
}

function groupText({ label, rule, title, instances, parts }: Group, most: typeof MOST): string {
  const heading = `${COLOURS[label](`${label}[${rule}]`)} ${paint.bold(title)} (${instances})`;
  const more = (amount: number, noun: string): string[] =>
    amount > 0 ? [paint.dim(`  ... ${count(amount, `more ${noun}`)}; --verbose lists all`)] : [];
  // What is settled already needs no list.
  if (label === "info" && most !== ALL) return [heading, paint.dim(wrap(parts[0]?.help ?? "", "  "))].join("\n");
  // What can break production is never cut short.
  const shown = label === "danger" ? parts : parts.slice(0, most.parts);
  const lines = shown.flatMap(({ help, causes }) => [
    ...causes.slice(0, most.causes).flatMap((cause) => causeLines(cause, most.addresses)),
    ...more(causes.length - most.causes, "kind"),
    paint.dim(wrap(`help: ${help}`, "  ")),
  ]);
  return [heading, ...lines, ...more(parts.length - shown.length, "kind")].join("\n");
}

function causeLines({ text, isBrief, addresses }: Cause, most: number): string[] {
  if (isBrief) return [`  ${String(addresses.length).padStart(4)}  ${oneLine(text)}`];
  const rest = addresses.length - most;
  return [
    wrap(text, "  "),
    ...addresses.slice(0, most).map((address) => `    ${address}`),
    ...(rest > 0 ? [`    ... and ${rest} more`] : []),
  ];
}
