// The warnings of an analysis that are about the state as a whole, and not about one instance. For example, with the
// target 5.8.4: "Provider 5.22.0 needs no repair for 21 entries that 5.8.4 cannot take. If you can, go there instead:
// --to 5.22.0."
import { formatCount } from "../base/text/words.js";
import { openCatalog } from "../provider/open-catalog.js";
import { isAtLeastRelease } from "../provider/versions.js";
import { type Action, needsMovedBlock } from "../rules/case.js";
import { oldRelease } from "../rules/old-release.js";
import type { Instance, State } from "../state/state.js";
import { releaseThatWrote, whyCannotMove } from "../terraform/cli-release.js";
import type { AnalysisInputs, InstanceResult } from "./analysis.js";

/** These actions mean that the target provider cannot take an entry unchanged. */
const INVASIVE_ACTIONS: readonly Action[] = ["patch", "reimport", "manual"];

/**
 * Analyses some instances again with other inputs. It is passed in, because importing it would make an import cycle.
 */
type AnalyseInstances = (instances: readonly Instance[], inputs: AnalysisInputs) => Promise<InstanceResult[]>;

/** Returns the warnings that apply, the most useful first. */
export async function stateWarnings(
  state: State,
  results: readonly InstanceResult[],
  inputs: AnalysisInputs,
  analyseInstances: AnalyseInstances,
): Promise<string[]> {
  const warnings = [
    await suggestNewestRelease(results, inputs, analyseInstances),
    warnIfCliCannotMove(state, results, inputs),
    warnAboutOldEntries(results, inputs),
  ];
  return warnings.filter((warning) => warning !== undefined);
}

/**
 * Suggests the newest release if it can keep or move entries that the target cannot. For example, 5.22.0 moves a
 * `cloudflare_record`, which 5.8.4 must import again.
 */
async function suggestNewestRelease(
  results: readonly InstanceResult[],
  inputs: AnalysisInputs,
  analyseInstances: AnalyseInstances,
): Promise<string | undefined> {
  const { releases } = inputs.playbook.pack;
  // Under a strategy other than `least`, entries are patched or imported by choice, whatever the release can do.
  if (!releases || inputs.strategy !== "least" || isAtLeastRelease(inputs.target, releases.newest)) return undefined;
  // An entry with a decision in tfmend.yaml has the action that the user chose, so it is not counted.
  const affectedInstances = results
    .filter((result) => INVASIVE_ACTIONS.includes(result.action) && !result.case.decision)
    .map((result) => result.case.instance);
  // Any provider binary in `inputs` is the target's, so the newest release's answers come from its stored measurements.
  const newestInputs = { ...inputs, target: releases.newest, provider: openCatalog(releases, releases.newest) };
  const newestResults = await analyseInstances(affectedInstances, newestInputs);
  const improvedCount = newestResults.filter(({ action }) => !INVASIVE_ACTIONS.includes(action)).length;
  if (improvedCount === 0) return undefined;
  return `Provider ${releases.newest} needs no repair for ${formatCount(improvedCount, "entry", "entries")} that ${inputs.target} cannot take. If you can, go there instead: --to ${releases.newest}.`;
}

/**
 * Warns if the repair needs `moved` blocks between types and the user's Terraform refuses them, as it does before 1.8.
 */
function warnIfCliCannotMove(
  state: State,
  results: readonly InstanceResult[],
  { cli }: AnalysisInputs,
): string | undefined {
  const cliRelease = cli ?? releaseThatWrote(state);
  const reason = cliRelease && whyCannotMove(cliRelease);
  if (!reason || !results.some((result) => needsMovedBlock(result.case))) return undefined;
  const howKnown = cli ? "" : ", and it last wrote this state";
  return `${reason}${howKnown}. With it, the \`moved\` blocks will not work: plan with --strategy convert.`;
}

/** Sums up the findings of the rule `old-release` in one warning. */
function warnAboutOldEntries(results: readonly InstanceResult[], { playbook }: AnalysisInputs): string | undefined {
  const findings = results.flatMap((result) => result.findings.filter(({ rule }) => rule === oldRelease.id));
  const [firstFinding] = findings;
  if (!firstFinding) return undefined;
  return `${formatCount(findings.length, "entry predates", "entries predate")} provider ${playbook.pack.releases?.lastOldRelease ?? ""}. ${firstFinding.help}`;
}
