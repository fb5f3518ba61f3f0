// Groups the changes that `tfmend verify` found, so that a report states a reason once for all the addresses that share
// it. These three blocked DNS records are one kind of change, in two groups:
//
//   cloudflare_dns_record.a, cloudflare_dns_record.b    ttl changes from 1 to 300
//   cloudflare_dns_record.c                             ttl changes from 1 to 600
import { groupBy } from "../../base/group-by.js";
import { parseAddress } from "../../state/address.js";
import { type Level, LEVELS, type Verification } from "../../verify/verification.js";

/**
 * All that the apply would do to one address. Each of its `details` is about one attribute or action, which the
 * detail's `change` names, such as `ttl` or `destroy`. A `level` is `blocked`, `review` or `harmless`.
 */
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

/** Returns a key such as "blocked cloudflare_dns_record ttl". */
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

/**
 * Returns a change's distinct reasons. If `verbose`, a reason is followed by the line of HCL that keeps the live value,
 * unless the reason already has that whole line.
 */
function reasonsOf({ details }: Change, verbose: boolean): string[] {
  const reasons = details.map(({ reason, hcl }) => {
    const addsHcl = verbose && hcl !== undefined && !reason.includes(hcl);
    return addsHcl ? `${reason} In full: \`${hcl}\`` : reason;
  });
  return [...new Set(reasons)];
}

/** Returns the number of addresses in some groups. */
export function countChanges(groups: readonly ChangeGroup[]): number {
  return groups.reduce((sum, { changes }) => sum + changes.length, 0);
}
