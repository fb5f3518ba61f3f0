// Two checks of `tfmend doctor`, about the release that the upgrade starts from and the release that it goes to. With
// 4.40.0 in .terraform.lock.hcl, for example, "starting point" is a problem: v5 can misread a state that a release
// before 4.52.5 wrote. In both checks, `locked` is the release in that lock file, and `target` is the release to go to.
import lt from "semver/functions/lt.js";
import valid from "semver/functions/valid.js";
import type { Check } from "../base/check.js";
import { formatList } from "../base/text/words.js";
import { findInstalledBinary } from "../provider/find-installed.js";
import { openCatalog } from "../provider/open-catalog.js";
import { Releases } from "../provider/releases.js";
import { majorOf } from "../provider/versions.js";
import type { Instance } from "../state/state.js";
import type { Project } from "../workspace/workspace.js";

/**
 * Checks that the last apply used the release that the upgrade must start from, such as 4.52.5, or a later one. A state
 * does not name the provider release that wrote it. So once the lock file has the target, the only sign of an older
 * release is an entry with a lower schema version or with attributes missing. `instances` is undefined if there is no
 * state to look at.
 */
export function checkStartingPoint(
  releases: Releases,
  { locked, target }: { locked: string | undefined; target: string },
  instances: readonly Instance[] | undefined,
): Check {
  const name = "starting point";
  const requiredRelease = releases.lastOldRelease;
  const oldMajor = majorOf(requiredRelease);
  const help = `Upgrade to ${requiredRelease} or a later ${oldMajor}.x and apply once, before you move to v${oldMajor + 1}.`;
  // The catalog has the target's schemas, by which an entry that v5 wrote is told from an old one.
  const catalog = openCatalog(releases, target);
  if (locked && valid(locked) && lt(locked, requiredRelease)) {
    const message = `The lock file has provider ${locked}, older than ${requiredRelease}.`;
    return { name, status: "problem", message, help };
  }

  const outdated = (instances ?? []).filter((instance) =>
    releases.predatesLastOldRelease(instance, catalog.schema(instance.type)),
  );
  if (outdated.length > 0) {
    const types = formatList([...new Set(outdated.map(({ type }) => type))]);
    const message = `A release older than ${requiredRelease} last wrote the entries of ${types}.`;
    return { name, status: "warning", message, help };
  }

  if (locked && majorOf(locked) === oldMajor)
    return { name, status: "ok", message: `The lock file has provider ${locked}.` };
  const why = instances
    ? "No entry looks older, but a state does not name its provider release."
    : "There is no state to look at.";
  const message = `tfmend cannot tell whether the last apply used ${requiredRelease} or later. ${why}`;
  return { name, status: "unknown", message };
}

/** Checks that the target release is in the lock file, and that its binary is installed. */
export function checkTargetInstalled({ root, pack }: Project, locked: string | undefined, target: string): Check {
  const name = "provider";
  if (locked === target && findInstalledBinary(root, pack.source, target))
    return { name, status: "ok", message: `${target} is installed, so tfmend asks it about every instance.` };
  const help = "`tfmend upgrade` converts the configuration, and installs it.";
  if (locked === undefined || locked === target)
    return { name, status: "warning", message: `The target, ${target}, is not installed here.`, help };
  return {
    name,
    // v4 is what an upgrade starts with, so it is only a warning. Another v5 than the target is a problem.
    status: majorOf(locked) < majorOf(target) ? "warning" : "problem",
    message: `The installed provider is ${locked}, and the target is ${target}.`,
    help,
  };
}
