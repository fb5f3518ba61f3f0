// The sentences at the top of the report of `tfmend analyse`, in text and in Markdown. An entry is what the state
// stores for one resource instance.
//
//   36 Cloudflare instances, going to provider 5.22.0
//   Not ready to apply yet. tfmend has a repair for 24 entries.
//   Needs you: 2 entries with a danger to read.
import { needsRepair, type Report } from "../../analysis/report.js";
import { formatCount, formatList } from "../../base/text/words.js";
import { describeUncheckedProviders } from "../../state/state.js";
import type { FindingGroup, FindingLabel } from "./group-findings.js";

export interface AnalysisReportOptions {
  /** The provider's name in a sentence, such as `Cloudflare`. */
  readonly providerName: string;
  readonly verbose: boolean;
  /** The text of the `Next:` line. */
  readonly next?: string;
}

/** Returns a title such as "36 Cloudflare instances, going to provider 5.22.0". */
export function analysisTitle({ instances, target }: Report, providerName: string): string {
  return `${formatCount(instances.length, `${providerName} instance`)}, going to provider ${target}`;
}

/** Returns the sentence that says whether the target provider can use the state as it is. */
export function describeReadiness(report: Report): string {
  const { instances, summary } = report;
  if (instances.length === 0) return "Nothing was checked.";
  if (!needsRepair(report)) return "Ready: the provider reads every entry as it is.";
  // A `keep` entry needs no repair, and a `manual` entry has none until the user decides.
  const repairableCount = instances.length - summary.keep - summary.manual;
  if (repairableCount === 0) return "Not ready to apply.";
  return `Not ready to apply yet. tfmend has a repair for ${formatCount(repairableCount, "entry", "entries")}.`;
}

/** Returns the text after `Needs you:`, which counts what only the user can do, such as "2 entries to decide." */
export function describeUserTasks({ summary }: Report, groups: readonly FindingGroup[]): string {
  // A row is one entry. An entry with findings of several rules is in several groups, and counts once.
  const countEntries = (label: FindingLabel): number => {
    const rows = groups.filter((group) => group.label === label).flatMap((group) => group.rows);
    return new Set(rows).size;
  };
  const tasks = [
    { entryCount: countEntries("danger"), task: "with a danger to read" },
    { entryCount: summary.manual, task: "to decide" },
    { entryCount: countEntries("error"), task: "needing another provider release" },
    { entryCount: countEntries("edit"), task: "to fix in the configuration" },
  ];
  const phrases = tasks
    .filter(({ entryCount }) => entryCount > 0)
    .map(({ entryCount, task }) => `${formatCount(entryCount, "entry", "entries")} ${task}`);
  return phrases.length === 0 ? "nothing." : `${formatList(phrases)}.`;
}

/** Returns a note that names the state's other providers, which were not checked, or "" if it has none. */
export function uncheckedProvidersNote({ unchecked }: Pick<Report, "unchecked">): string {
  const [firstUnchecked] = unchecked;
  if (!firstUnchecked) return "";
  return `Not checked: ${describeUncheckedProviders(unchecked)}. To check one: \`tfmend analyse --for ${firstUnchecked.provider}\`.`;
}
