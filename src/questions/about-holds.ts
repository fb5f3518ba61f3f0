import { lockedProvider } from "../configuration/read-lock-file.js";
import type { Hold } from "../settings/settings.js";
import type { Place } from "../workspace/workspace.js";
import { openBlocks } from "./about-changes.js";
import { planAssuming, type Trying } from "./try-choices.js";

/** The holds that were made under another release than the one that is installed now. */
export async function holdsOfOtherReleases({ root, pack, environment }: Place): Promise<Hold[]> {
  const installed = (await lockedProvider(root, pack.source))?.version;
  return environment.hold.filter(
    ({ release }) => release !== undefined && installed !== undefined && release !== installed,
  );
}

/** Those of some holds without which nothing of their objects is blocked, or comes back in every plan. */
export async function needlessHolds(holds: readonly Hold[], trying: Trying): Promise<Hold[]> {
  // The provider refused the value, so only the user can put it back.
  const isWhole = ({ address }: Hold): boolean =>
    !trying.workspace.environment.omit.some((one) => one.address === address);
  const released = holds.filter(isWhole);
  const tried = released.length > 0 ? await planAssuming(trying, { released }) : undefined;
  if (!tried) return [];
  const open = openBlocks(tried.verification).map(({ address }) => address);
  return released.filter(({ address }) => !open.includes(address));
}
