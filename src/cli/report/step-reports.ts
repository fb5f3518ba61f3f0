// What a step has done, as its own command and `upgrade` both say it.
import { count } from "../../base/text/words.js";
import type { Pack } from "../../pack/pack.js";
import { majorOf } from "../../provider/versions.js";
import { managedInstances, type State } from "../../state/state.js";
import type { Planned } from "../../steps/plan.js";
import type { Pulled } from "../../steps/pull.js";
import type { Verified } from "../../steps/verify.js";
import { quoteOutput } from "../../terraform/terraform.js";
import type { Workspace } from "../../workspace/workspace.js";
import { wrap } from "../terminal/layout.js";
import { paint, print, say, warn } from "../terminal/output.js";
import { type RepairReportOptions, repairText } from "./repair-text.js";

export function reportPull({ environment: { name }, pack, folder }: Workspace, pulled: Pulled): void {
  if (pulled.kind === "unchanged")
    print(wrap(`The backend of ${name} has not changed since the last pull, so your work is kept.`));
  if (pulled.kind === "pushed") print(wrap(`The interrupted push to ${name} got through, so nothing was pulled.`));
  if (pulled.kind !== "pulled") return;
  for (const warning of pulled.warnings) warn(warning);
  const amount = count(managedInstances(pulled.state, pack.source).length, `${pack.name} instance`);
  print(wrap(`Pulled ${name}: serial ${pulled.state.serial}, ${amount}, in ${folder}.`));
}

export function reportPlannedRepair(
  { repairFolder }: Workspace,
  { result, obstacle }: Planned,
  view: Partial<RepairReportOptions> = {},
): void {
  print(repairText(result, { ...view, folder: repairFolder, obstacle }));
}

export function reportRepairedCopy({ environment }: Workspace): void {
  print(`The working copy of ${environment.name} is repaired. The backend is untouched.`);
}

/** What goes to standard error before a verdict. */
export function reportVerifyDiagnostics({ errors, notes, verification }: Verified): void {
  if (errors) say(`Terraform says:${quoteOutput(errors, 60)}\n`);
  for (const warning of verification.warnings) warn(warning);
  for (const note of notes) say(note);
}

export function reportPush(workspace: Workspace, { serial }: State): void {
  const { from, to } = sidesOf(workspace.pack);
  const undo = `\`${workspace.command("rollback")}\` undoes it until the next apply.`;
  const freeze = `Freeze every other Terraform run on this state until the ${to} configuration is merged. A ${from} apply over the pushed state would create the forgotten objects again.`;
  print(
    wrap(`Pushed to ${workspace.environment.name} and read back, at serial ${serial}. ${undo}`),
    paint.yellow(wrap(freeze)),
  );
}

/** What to call the two sides of the upgrade. */
function sidesOf({ releases }: Pack): { from: string; to: string } {
  if (!releases) return { from: "pre-upgrade", to: "new" };
  const major = majorOf(releases.previous);
  return { from: `v${major}`, to: `v${major + 1}` };
}
