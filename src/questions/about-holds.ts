// A hold works around the behaviour of one provider release. Once another release is installed, `upgrade` plans without
// the holds, and offers to take out those that are no longer needed.
import { lockedProvider } from "../configuration/read-lock-file.js";
import type { Hold } from "../settings/settings.js";
import type { Project } from "../workspace/workspace.js";
import { findBlocksToDecide } from "./about-changes.js";
import { planWithAssumedSettings, type QuestionContext } from "./try-choices.js";

/** Returns the holds that were made under another provider release than the one that is installed now. */
export async function holdsOfOtherReleases({ root, pack, environment }: Project): Promise<Hold[]> {
  const installedRelease = (await lockedProvider(root, pack.source))?.version;
  if (installedRelease === undefined) return [];
  return environment.hold.filter(({ release }) => release !== undefined && release !== installedRelease);
}

/** Plans without the holds, and returns each one whose block then has no blocked change or recurring difference. */
export async function findRemovableHolds(holds: readonly Hold[], context: QuestionContext): Promise<Hold[]> {
  // A hold is kept if its block is also under `omit`. The provider refused that value, so only the user can put it
  // back.
  const omissions = context.workspace.environment.omit;
  const holdsToRemove = holds.filter((hold) => !omissions.some(({ address }) => address === hold.address));
  if (holdsToRemove.length === 0) return [];
  const trial = await planWithAssumedSettings(context, { removedHolds: holdsToRemove });
  if (!trial) return [];
  const addressesToDecide = findBlocksToDecide(trial.verification).map(({ address }) => address);
  return holdsToRemove.filter(({ address }) => !addressesToDecide.includes(address));
}
