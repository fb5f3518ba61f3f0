import lt from "semver/functions/lt.js";
import valid from "semver/functions/valid.js";
import type { Check } from "../base/check.js";
import { listed } from "../base/text/words.js";
import { findInstalled } from "../provider/find-installed.js";
import { openCatalog } from "../provider/open-catalog.js";
import { Releases } from "../provider/releases.js";
import { majorOf } from "../provider/versions.js";
import type { Instance } from "../state/state.js";
import type { Place } from "../workspace/workspace.js";

/** A state does not name the provider release that wrote it, so after the lock file has moved on, old entries are the only sign. */
export function checkStartingPoint(
  releases: Releases,
  { locked, target }: { locked: string | undefined; target: string },
  instances: readonly Instance[] | undefined,
): Check {
  const lastStep = releases.previous;
  const major = majorOf(lastStep);
  const help = `Upgrade to ${lastStep} or a later ${major}.x and apply once, before you move to v${major + 1}.`;
  const provider = openCatalog(releases, target);
  const name = "starting point";
  if (locked && valid(locked) && lt(locked, lastStep))
    return {
      name,
      status: "problem",
      message: `The lock file has provider ${locked}, older than ${lastStep}.`,
      help,
    };
  const old = (instances ?? []).filter((instance) =>
    releases.predatesPrevious(instance, provider.schema(instance.type)),
  );
  if (old.length) {
    const types = listed([...new Set(old.map(({ type }) => type))]);
    return {
      name,
      status: "warning",
      message: `A release older than ${lastStep} last wrote the entries of ${types}.`,
      help,
    };
  }
  if (locked && majorOf(locked) === major)
    return { name, status: "ok", message: `The lock file has provider ${locked}.` };
  const seen = instances
    ? "No entry looks older, but a state does not name its provider release."
    : "There is no state to look at.";
  return {
    name,
    status: "unknown",
    message: `Whether the last apply used ${lastStep} or later cannot be told. ${seen}`,
  };
}

export function checkTargetInstalled({ root, pack }: Place, locked: string | undefined, target: string): Check {
  const name = "provider";
  if (locked === target && findInstalled(root, pack.source, target))
    return { name, status: "ok", message: `${target} is installed, so tfmend asks it about every instance.` };
  const help = "`tfmend upgrade` converts the configuration, and installs it.";
  if (locked === undefined || locked === target)
    return { name, status: "warning", message: `The target, ${target}, is not installed here.`, help };
  return {
    name,
    status: majorOf(locked) < majorOf(target) ? "warning" : "problem",
    message: `The installed provider is ${locked}, and the target is ${target}.`,
    help,
  };
}
