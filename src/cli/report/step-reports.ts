// Prints what a step has done, such as "Pulled prod: serial 7, 36 Cloudflare instances, in .tfmend/prod."
// `tfmend upgrade` and the step's own command, such as `tfmend pull`, share these functions, so they print the same.
import { formatCount } from "../../base/text/words.js";
import type { Pack } from "../../pack/pack.js";
import { majorOf } from "../../provider/versions.js";
import { managedInstances, type State } from "../../state/state.js";
import type { PlanStepResult } from "../../steps/plan.js";
import type { PullResult } from "../../steps/pull.js";
import type { VerifyStepResult } from "../../steps/verify.js";
import { quoteOutput } from "../../terraform/terraform.js";
import type { Workspace } from "../../workspace/workspace.js";
import { wrap } from "../terminal/layout.js";
import { paint, print, say, warn } from "../terminal/output.js";
import { type RepairReportOptions, repairText } from "./repair-text.js";

/**
 * Prints the result of a pull. Prints nothing if the user refused to discard earlier work, which each caller reports in
 * its own way.
 */
export function reportPull({ environment: { name }, pack, folder }: Workspace, result: PullResult): void {
  if (result.kind === "unchanged") {
    print(wrap(`The backend of ${name} has not changed since the last pull, so your work is kept.`));
  } else if (result.kind === "pushed") {
    print(wrap(`The interrupted push to ${name} got through, so nothing was pulled.`));
  } else if (result.kind === "pulled") {
    for (const warning of result.warnings) warn(warning);
    const instanceCount = formatCount(managedInstances(result.state, pack.source).length, `${pack.name} instance`);
    print(wrap(`Pulled ${name}: serial ${result.state.serial}, ${instanceCount}, in ${folder}.`));
  }
}

/** Prints the summary of the repair that `tfmend plan` wrote. */
export function reportPlannedRepair(
  { repairFolder }: Workspace,
  { repairFiles, obstacle }: PlanStepResult,
  options: Partial<RepairReportOptions> = {},
): void {
  print(repairText(repairFiles, { ...options, folder: repairFolder, obstacle }));
}

export function reportRepairedCopy({ environment }: Workspace): void {
  print(`The working copy of ${environment.name} is repaired. The backend is untouched.`);
}

/** Prints to stderr what comes before the verdict of `verify`: Terraform's errors, and tfmend's warnings and notes. */
export function reportVerifyDiagnostics({ errors, notes, verification }: VerifyStepResult): void {
  if (errors) say(`Terraform says:${quoteOutput(errors, 60)}\n`);
  for (const warning of verification.warnings) warn(warning);
  for (const note of notes) say(note);
}

/** Prints that the repaired state is in the backend, with how to undo that, and what must not run now. */
export function reportPush(workspace: Workspace, { serial }: State): void {
  const { from, to } = versionNames(workspace.pack);
  const undoHint = `\`${workspace.commandLine("rollback")}\` undoes it until the next apply.`;
  const freezeWarning = `Freeze every other Terraform run on this state until the ${to} configuration is merged. A ${from} apply over the pushed state would create the forgotten objects again.`;
  print(
    wrap(`Pushed to ${workspace.environment.name} and read back, at serial ${serial}. ${undoHint}`),
    paint.yellow(wrap(freezeWarning)),
  );
}

/** Returns the words for the old provider and the target provider in a sentence, such as `v4` and `v5`. */
function versionNames({ releases }: Pack): { from: string; to: string } {
  // tfmend knows the releases only of Cloudflare's provider.
  if (!releases) return { from: "pre-upgrade", to: "new" };
  const major = majorOf(releases.lastOldRelease);
  return { from: `v${major}`, to: `v${major + 1}` };
}
