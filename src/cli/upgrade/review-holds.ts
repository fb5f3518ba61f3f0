// A hold is an `ignore_changes` that the user chose in order to get past a change that `verify` blocked. A later
// provider release may not need the hold, so `tfmend upgrade` tests the holds again on a finished environment. For
// example, if a hold was made under 5.21.0 and 5.22.0 is now installed, tfmend makes a Terraform plan without the hold.
// If nothing is blocked, it offers to remove the hold from the .tf file and from tfmend.yaml.
import { chooseTarget } from "../../analysis/open-inputs.js";
import { formatCount } from "../../base/text/words.js";
import { findRemovableHolds, holdsOfOtherReleases } from "../../questions/about-holds.js";
import { removeHolds } from "../../settings/edit-settings.js";
import { SETTINGS_FILE, settingsPath } from "../../settings/load-settings.js";
import { computeWorkspaceFix } from "../../steps/fix.js";
import { colouredDiff } from "../report/diff-text.js";
import { wrap } from "../terminal/layout.js";
import { terminalListener } from "../terminal/listener.js";
import { isInteractive, print, say } from "../terminal/output.js";
import { askYesNo } from "../terminal/prompts.js";
import type { UpgradeContext } from "./upgrade-context.js";

/** Tests each hold that was made under another release, and offers to remove those that are no longer needed. */
export async function reviewHolds({ session, options }: UpgradeContext): Promise<void> {
  const holds = await holdsOfOtherReleases(await session.openReadOnly());
  if (holds.length === 0) return;
  await session.runStep("verify", async (workspace) => {
    const release = await chooseTarget(workspace);
    say(`Checking whether provider ${release} still needs ${formatCount(holds.length, "hold")}.`);
    const listener = terminalListener();
    const removable = await findRemovableHolds(holds, { workspace, flags: { ...options, probe: true }, listener });
    for (const hold of holds) {
      const needs = removable.includes(hold) ? "no longer needs" : "still needs";
      print(wrap(`Provider ${release} ${needs} the hold on ${hold.address}.`));
    }
    if (removable.length === 0) return;

    // These are the edits that `tfmend fix` would make if the removable holds were no longer in tfmend.yaml.
    const fix = await computeWorkspaceFix(workspace, { ...options, removedHolds: removable }, listener);
    process.stdout.write(`${colouredDiff(fix.diff)}\n`);
    if (!isInteractive()) {
      print(
        wrap(`To remove the unneeded holds, make these edits, and delete the holds from \`hold\` in ${SETTINGS_FILE}.`),
      );
      return;
    }
    if (!(await askYesNo("Write these edits, and remove the unneeded holds?"))) return;
    await fix.write();
    await removeHolds(await settingsPath(workspace.root), workspace.environment.runner.environment, removable);
  });
}
