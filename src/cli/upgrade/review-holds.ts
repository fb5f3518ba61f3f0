import { chooseTarget } from "../../analysis/open-inputs.js";
import { count } from "../../base/text/words.js";
import { holdsOfOtherReleases, needlessHolds } from "../../questions/about-holds.js";
import { removeHolds } from "../../settings/edit-settings.js";
import { SETTINGS_FILE, settingsPath } from "../../settings/load-settings.js";
import { fixWorkspace } from "../../steps/fix.js";
import { colouredDiff } from "../report/diff-text.js";
import { wrap } from "../terminal/layout.js";
import { terminalListener } from "../terminal/listener.js";
import { isInteractive, print, say } from "../terminal/output.js";
import { askYesNo } from "../terminal/prompts.js";
import type { UpgradeContext } from "./upgrade-context.js";

/** Tries whether the release that is installed now still needs each hold, and offers to take out those that it does not. */
export async function reviewHolds({ session, options }: UpgradeContext): Promise<void> {
  const holds = await holdsOfOtherReleases(await session.look());
  if (holds.length === 0) return;
  await session.locked("verify", async (workspace) => {
    const release = await chooseTarget(workspace);
    say(`Trying whether provider ${release} still needs ${count(holds.length, "hold")}.`);
    const listener = terminalListener();
    const needless = await needlessHolds(holds, { workspace, choices: { ...options, probe: true }, listener });
    for (const hold of holds) {
      const verdict = needless.includes(hold) ? "no longer needs" : "still needs";
      print(wrap(`Provider ${release} ${verdict} the hold on ${hold.address}.`));
    }
    if (needless.length === 0) return;

    const fix = await fixWorkspace(workspace, { ...options, released: needless }, listener);
    process.stdout.write(`${colouredDiff(fix.diff)}\n`);
    if (!isInteractive())
      print(wrap(`To let go, make these edits, and take the entries out of \`hold\` in ${SETTINGS_FILE}.`));
    else if (await askYesNo("Write these edits, and let go?")) {
      await fix.write();
      await removeHolds(await settingsPath(workspace.root), workspace.environment.runner.environment, needless);
    }
  });
}
