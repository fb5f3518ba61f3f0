// Groups the findings of `tfmend analyse` for a report. A finding is one thing that a rule says of one state entry, and
// a row is one entry. There are three levels, so that each sentence appears once, however many entries it is about:
//
//   by label and rule    repair[renamed-type]
//   by help text         A `moved` block carries it over; ...
//   by message (cause)   cloudflare_record -> cloudflare_dns_record
import type { Report, ReportRow } from "../../analysis/report.js";
import { groupBy } from "../../base/group-by.js";
import type { Action } from "../../rules/case.js";
import type { Finding } from "../../rules/rule.js";
import { RULES } from "../../rules/rules.js";

/** What the repair does with an entry that gets each action, in the words of the report. */
export const ACTION_MEANINGS: Readonly<Record<Action, string>> = {
  keep: "the provider reads or upgrades it where it is",
  move: "a `moved` block carries it to its new type",
  patch: "a small patch makes the provider accept it",
  reimport: "removed from the state and imported again",
  forget: "removed from the state; the live object stays",
  manual: "no safe repair until you decide in tfmend.yaml",
};

/** A label says what a finding asks of the reader. The most urgent comes first, and the first four need the user. */
const LABELS = ["danger", "manual", "error", "edit", "warning", "repair", "info"] as const;
export type FindingLabel = (typeof LABELS)[number];

export function needsUser({ label }: FindingGroup): boolean {
  return LABELS.indexOf(label) <= LABELS.indexOf("edit");
}

/** The findings of one rule that have the same label. */
export interface FindingGroup {
  readonly label: FindingLabel;
  /** The rule's ID, such as `renamed-type`. */
  readonly rule: string;
  /** The rule's title, such as "These types have new names". */
  readonly title: string;
  readonly rows: readonly ReportRow[];
  readonly byHelp: readonly FindingsWithSameHelp[];
}

export interface FindingsWithSameHelp {
  readonly help: string;
  readonly causes: readonly FindingCause[];
}

/** One message, and the state entries that it is about. */
export interface FindingCause {
  /** The finding's `brief`, which is its message in a few words, or else the whole message. */
  readonly text: string;
  readonly isBrief: boolean;
  readonly rows: readonly ReportRow[];
}

interface RowFinding {
  readonly row: ReportRow;
  readonly finding: Finding;
}

const RULE_BY_ID = new Map(RULES.map((rule) => [rule.id, rule]));

/**
 * Returns the label under which a report shows a finding. The severity `error` means that a Terraform plan would fail
 * today. The repair takes care of most such findings, so they get the label `repair`, and need nothing from the user.
 */
export function labelOf({ rule, danger, blocks, severity }: Finding): FindingLabel {
  if (danger) return "danger";
  // `blocks` means that no repair is safe until the user decides.
  if (blocks) return "manual";
  if (severity !== "error") return severity;
  // If a rule has `fixedBy`, its errors need an edit of the configuration or another provider release.
  const fixedBy = RULE_BY_ID.get(rule)?.fixedBy;
  if (fixedBy === undefined) return "repair";
  return fixedBy === "configuration" ? "edit" : "error";
}

/** Returns the groups, with dangers first. If `verbose`, a cause has the whole message and not the `brief`. */
export function groupFindings({ instances }: Report, verbose: boolean): FindingGroup[] {
  const allFindings = instances.flatMap((row) => row.findings.map((finding) => ({ row, finding })));
  const byLabelAndRule = groupBy(allFindings, ({ finding }) => `${labelOf(finding)} ${finding.rule}`);
  const groups = [...byLabelAndRule.values()].map((findings): FindingGroup => {
    const firstFinding = findings[0].finding;
    const byHelp = groupBy(findings, ({ finding }) => finding.help);
    return {
      label: labelOf(firstFinding),
      rule: firstFinding.rule,
      title: RULE_BY_ID.get(firstFinding.rule)?.title ?? "",
      rows: [...new Set(findings.map(({ row }) => row))],
      byHelp: [...byHelp].map(([help, sameHelp]) => ({ help, causes: groupByCause(sameHelp, verbose) })),
    };
  });
  return groups.sort((a, b) => sortPosition(a) - sortPosition(b));
}

/** Groups are sorted by label, and within a label in the order of the rules. */
function sortPosition({ label, rule }: FindingGroup): number {
  return LABELS.indexOf(label) * RULES.length + RULES.findIndex(({ id }) => id === rule);
}

/** Returns the causes of some findings, with the one that has the most entries first. */
function groupByCause(findings: readonly RowFinding[], verbose: boolean): FindingCause[] {
  const briefOf = (finding: Finding): string | undefined => (verbose ? undefined : finding.brief);
  const byText = groupBy(findings, ({ finding }) => briefOf(finding) ?? finding.message);
  const causes = [...byText].map(([text, sameText]) => ({
    text,
    isBrief: briefOf(sameText[0].finding) !== undefined,
    rows: sameText.map(({ row }) => row),
  }));
  return causes.sort((a, b) => b.rows.length - a.rows.length);
}
