import { needsRepair, type Report } from "../../analysis/report.js";
import { count, listed } from "../../base/text/words.js";
import { describeUnchecked } from "../../state/state.js";
import type { FindingGroup, FindingLabel } from "./group-findings.js";

export interface AnalysisReportOptions {
  /** What to call the provider. */
  readonly providerName: string;
  readonly verbose: boolean;
  readonly next?: string;
}

export function analysisTitle({ instances, target }: Report, name: string): string {
  return `${count(instances.length, `${name} instance`)}, going to provider ${target}`;
}

/** Whether the state can go to the new provider as it is. */
export function describeReadiness(report: Report): string {
  const { instances, summary } = report;
  if (instances.length === 0) return "Nothing was checked.";
  if (!needsRepair(report)) return "Ready: the provider reads every entry as it is.";
  const repairable = instances.length - summary.keep - summary.manual;
  if (repairable === 0) return "Not ready to apply.";
  return `Not ready to apply yet. tfmend has a repair for ${count(repairable, "entry", "entries")}.`;
}

/** What only a person can do. */
export function describeUserTasks({ summary }: Report, groups: readonly FindingGroup[]): string {
  const amountWith = (label: FindingLabel): number =>
    new Set(groups.filter((group) => group.label === label).flatMap(({ rows }) => rows)).size;
  const tasks = [
    { amount: amountWith("danger"), task: "with a danger to read" },
    { amount: summary.manual, task: "to decide" },
    { amount: amountWith("error"), task: "for which to choose another release" },
    { amount: amountWith("edit"), task: "to mend in the configuration" },
  ].filter(({ amount }) => amount > 0);
  if (tasks.length === 0) return "nothing.";
  return `${listed(tasks.map(({ amount, task }) => `${count(amount, "entry", "entries")} ${task}`))}.`;
}

/** Empty where the state has no other provider. */
export function uncheckedProvidersNote({ unchecked }: Pick<Report, "unchecked">): string {
  const [first] = unchecked;
  if (!first) return "";
  return `Not checked: ${describeUnchecked(unchecked)}. To check one: \`tfmend analyse --for ${first.provider}\`.`;
}
