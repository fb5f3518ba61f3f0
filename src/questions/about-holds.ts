// A hold is an `ignore_changes` that the user chose in order to work around the behaviour of one provider release.
// tfmend.yaml records it with that release:
//
//   hold:
//     - { address: TYPE.NAME, ignore: [policies], reason: WHY, release: 5.22.0 }
//
// Once another release is installed, `upgrade` makes a Terraform plan without the holds, and offers to take out those
// that are no longer needed.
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

/**
 * Makes a Terraform plan without the holds. Returns each hold whose block then has no blocked change, and no update
 * that every later plan would show again. Returns no hold if that plan cannot be made.
 */
export async function findRemovableHolds(holds: readonly Hold[], context: QuestionContext): Promise<Hold[]> {
  // `omit` lists the arguments that `fix` took out because the provider refused their values. The hold of such a block
  // is what keeps the live value, so it stays until the user has put the argument back.
  const omissions = context.workspace.environment.omit;
  const holdsToRemove = holds.filter((hold) => !omissions.some(({ address }) => address === hold.address));
  if (holdsToRemove.length === 0) return [];
  const trial = await planWithAssumedSettings(context, { removedHolds: holdsToRemove });
  if (!trial) return [];
  const addressesToDecide = findBlocksToDecide(trial.verification).map(({ address }) => address);
  return holdsToRemove.filter(({ address }) => !addressesToDecide.includes(address));
}
