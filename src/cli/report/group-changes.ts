// Groups the changes that `verify` found, so that a report gives a reason once for all the addresses that share it.
import { groupBy } from "../../base/group-by.js";
import { parseAddress } from "../../state/address.js";
import { type Level, LEVELS, type Verification } from "../../verify/verification.js";

export type Change = Verification["changes"][number];

/** The changes of which a report says exactly the same. Only their addresses differ. */
export interface ChangeGroup {
  readonly level: Level;
  readonly reasons: readonly string[];
  readonly changes: readonly Change[];
}

/**
 * The groups that have the same level, resource type and changed attributes, and differ only in the values. For
 * example, one kind holds every blocked change to the `ttl` of a DNS record.
 */
export type ChangeKind = readonly ChangeGroup[];

/** Returns the changes by kind, with the blocked ones first. Harmless changes are left out unless `verbose` is set. */
export function groupChanges({ changes }: Verification, verbose: boolean): ChangeKind[] {
  const isShown = ({ level }: { level: Level }): boolean => verbose || level !== "harmless";
  const shown = changes.filter(isShown).map((change) => ({ ...change, details: change.details.filter(isShown) }));
  const worstFirst = LEVELS.flatMap((level) => shown.filter((change) => change.level === level));
  const byKind = groupBy(worstFirst, kindKey);
  return [...byKind.values()].map((changesOfKind) => groupByReasons(changesOfKind, verbose));
}

function kindKey({ level, address, details }: Change): string {
  const changedNames = new Set(details.map(({ change }) => change));
  return [level, parseAddress(address)?.type, ...changedNames].join(" ");
}

function groupByReasons(changes: readonly Change[], verbose: boolean): ChangeGroup[] {
  const byReasons = groupBy(changes, (change) => reasonsOf(change, verbose).join("\n"));
  return [...byReasons.values()].map((group) => ({
    level: group[0].level,
    reasons: reasonsOf(group[0], verbose),
    changes: group,
  }));
}

/** Returns a change's distinct reasons. If `verbose`, each also has the whole line of HCL that keeps the live value. */
function reasonsOf({ details }: Change, verbose: boolean): string[] {
  const reasons = details.map(({ reason, hcl }) => {
    const addsHcl = verbose && hcl !== undefined && !reason.includes(hcl);
    return addsHcl ? `${reason} In full: \`${hcl}\`` : reason;
  });
  return [...new Set(reasons)];
}

export function countChanges(groups: readonly ChangeGroup[]): number {
  return groups.reduce((sum, { changes }) => sum + changes.length, 0);
}
