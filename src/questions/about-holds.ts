// A hold works around the behaviour of one provider release. Once another release is installed, `upgrade` plans without
// the holds, and offers to take out those that are no longer needed.
import { lockedProvider } from "../configuration/read-lock-file.js";
import type { Hold } from "../settings/settings.js";
import type { Place } from "../workspace/workspace.js";
import { openBlocks } from "./about-changes.js";
import { planWithAssumedSettings, type Trying } from "./try-choices.js";

/** Returns the holds that were made under another provider release than the one that is installed now. */
export async function holdsOfOtherReleases({ root, pack, environment }: Place): Promise<Hold[]> {
  const installedRelease = (await lockedProvider(root, pack.source))?.version;
  if (installedRelease === undefined) return [];
  return environment.hold.filter(({ release }) => release !== undefined && release !== installedRelease);
}

/** Plans without the holds, and returns each one whose block then has no blocked change or recurring difference. */
export async function needlessHolds(holds: readonly Hold[], context: Trying): Promise<Hold[]> {
  // A hold is kept if its block is also under `omit`. The provider refused that value, so only the user can put it
  // back.
  const omissions = context.workspace.environment.omit;
  const holdsToRemove = holds.filter((hold) => !omissions.some(({ address }) => address === hold.address));
  if (holdsToRemove.length === 0) return [];
  const trial = await planWithAssumedSettings(context, { released: holdsToRemove });
  if (!trial) return [];
  const addressesToDecide = openBlocks(trial.verification).map(({ address }) => address);
  return holdsToRemove.filter(({ address }) => !addressesToDecide.includes(address));
}
