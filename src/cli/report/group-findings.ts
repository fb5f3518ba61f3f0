import type { Report, ReportRow } from "../../analysis/report.js";
import { groupBy } from "../../base/group-by.js";
import type { Action } from "../../rules/case.js";
import type { Finding } from "../../rules/rule.js";
import { RULES } from "../../rules/rules.js";

export const ACTION_MEANINGS: Readonly<Record<Action, string>> = {
  keep: "the provider reads or upgrades it where it is",
  move: "a `moved` block carries it to its new type",
  patch: "a small patch makes the provider accept it",
  reimport: "removed from the state and imported again",
  forget: "removed from the state; the live object stays",
  manual: "no safe repair until you decide in tfmend.yaml",
};

/** What a finding asks of the reader, from the most to the least. The first four need a person. */
const LABELS = ["danger", "manual", "error", "edit", "warning", "repair", "info"] as const;
export type FindingLabel = (typeof LABELS)[number];

export function needsUser({ label }: FindingGroup): boolean {
  return LABELS.indexOf(label) <= LABELS.indexOf("edit");
}

export interface FindingCause {
  /** The finding's brief, or else its message. */
  readonly text: string;
  readonly isBrief: boolean;
  readonly rows: readonly ReportRow[];
}

/** One rule's findings of one label, by what to do and then by cause. */
export interface FindingGroup {
  readonly label: FindingLabel;
  readonly rule: string;
  readonly title: string;
  readonly rows: readonly ReportRow[];
  readonly parts: readonly { readonly help: string; readonly causes: readonly FindingCause[] }[];
}

interface Found {
  readonly row: ReportRow;
  readonly finding: Finding;
}

const RULE_BY_ID = new Map(RULES.map((rule) => [rule.id, rule]));

/** Most errors of the JSON are a plan's errors, which the repair takes away. They are not the reader's. */
export function labelOf({ rule, danger, blocks, severity }: Finding): FindingLabel {
  if (danger) return "danger";
  if (blocks) return "manual";
  if (severity !== "error") return severity;
  const mendedBy = RULE_BY_ID.get(rule)?.mendedBy;
  if (mendedBy === undefined) return "repair";
  return mendedBy === "configuration" ? "edit" : "error";
}

/** Dangers first. With `inFull`, causes are told apart by their whole message. */
export function groupFindings({ instances }: Report, inFull: boolean): FindingGroup[] {
  const all = instances.flatMap((row) => row.findings.map((finding) => ({ row, finding })));
  const byRule = groupBy(all, ({ finding }) => `${labelOf(finding)} ${finding.rule}`);
  const groups = [...byRule.values()].map((members): FindingGroup => {
    const { finding: first } = members[0];
    const byHelp = groupBy(members, ({ finding }) => finding.help);
    return {
      label: labelOf(first),
      rule: first.rule,
      title: RULE_BY_ID.get(first.rule)?.title ?? "",
      rows: [...new Set(members.map(({ row }) => row))],
      parts: [...byHelp].map(([help, helped]) => ({ help, causes: causesOf(helped, inFull) })),
    };
  });
  const rank = ({ label, rule }: FindingGroup): number =>
    LABELS.indexOf(label) * RULES.length + RULES.findIndex(({ id }) => id === rule);
  return groups.sort((a, b) => rank(a) - rank(b));
}

/** The commonest first. */
function causesOf(members: readonly Found[], inFull: boolean): FindingCause[] {
  const briefOf = ({ finding }: Found): string | undefined => (inFull ? undefined : finding.brief);
  const byText = groupBy(members, (member) => briefOf(member) ?? member.finding.message);
  const causes = [...byText].map(([text, caused]) => ({
    text,
    isBrief: briefOf(caused[0]) !== undefined,
    rows: caused.map(({ row }) => row),
  }));
  return causes.sort((a, b) => b.rows.length - a.rows.length);
}
