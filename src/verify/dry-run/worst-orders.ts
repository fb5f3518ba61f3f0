// In provider 5, one update can corrupt the JSON encoders of its process, so that later requests lose values (see
// ../encoder-fault.ts). For example, after an update of the default device profile, the request for a Gateway rule
// lacks `enabled = true`. Terraform does not promise an order, so this file has the provider apply the changes against
// a local server in the most harmful orders. It collects the requests that come out differently.
import { isDeepStrictEqual } from "node:util";
import { groupBy } from "../../base/group-by.js";
import type { Playbook } from "../../playbook/playbook.js";
import type { Change, Plan } from "../../terraform-plan/plan.js";
import { canCorruptEncoders, changesAround, encodingSignature } from "../encoder-fault.js";
import type { ProviderPool } from "./provider-pool.js";
import type { ChangeDryRun } from "./provider-process.js";
import type { RecordedWrite } from "./recorder.js";

/** The requests of one change that come out differently if the same process has applied another update first. */
export interface CorruptedWrites {
  /** The update that corrupts the encoders. */
  readonly cause: Change;
  /** The change that is applied after it. */
  readonly affected: Change;
  /** The requests of `affected` after `cause`. */
  readonly writes: readonly RecordedWrite[];
  /** The requests of `affected` in a process whose encoders are not corrupt. */
  readonly correctWrites: readonly RecordedWrite[];
}

/**
 * Applies each update that can corrupt the encoders as early as the configuration allows, in a new process, and every
 * other change after it. The first request that needs an encoder decides how that encoder works. So if any order loses
 * a value, one of these orders does. `dryRuns` has what the changes send with intact encoders.
 */
export async function tryWorstOrders(
  plan: Plan,
  writingChanges: readonly Change[],
  dryRuns: ReadonlyMap<Change, ChangeDryRun>,
  pool: ProviderPool,
  playbook: Playbook,
): Promise<CorruptedWrites[]> {
  const isRisky = (change: Change): boolean => canCorruptEncoders(change, playbook);
  // In an order, Terraform must apply the `earlier` changes before `cause`, and may apply the `later` ones after it.
  const orders = writingChanges
    .filter(isRisky)
    .map((cause) => ({ cause, ...changesAround(cause, writingChanges, plan) }))
    .filter(({ later }) => later.length > 0);
  if (orders.length === 0) return [];

  const correctWritesOf = await collectCorrectWrites(writingChanges, dryRuns, pool);
  // Two changes with the same signature use the encoders in the same way.
  const signatures = new Map(writingChanges.map((change) => [change, encodingSignature(change)]));
  // Orders that use the encoders in the same way do the same harm, so only the first of each group is run.
  const similarOrders = groupBy(orders, ({ cause, earlier, later }) =>
    JSON.stringify([signatures.get(cause), earlier.map(({ label }) => label), later.length]),
  );

  const corrupted: CorruptedWrites[] = [];
  await pool.runJobs([...similarOrders.values()], async (group, provider) => {
    const [{ cause, earlier, later }] = group;
    provider.restart();
    for (const change of [...earlier, cause]) await provider.recordWrites(change);

    // Another risky update could add harm of its own, so those come last.
    const riskyLast = later.toSorted((a, b) => Number(isRisky(a)) - Number(isRisky(b)));
    for (const similarChanges of groupBy(riskyLast, (change) => signatures.get(change)).values()) {
      for (const affected of similarChanges) {
        const writes = await provider.recordWrites(affected);
        const correctWrites = correctWritesOf.get(affected) ?? [];
        // If one change is unharmed, the remaining ones with its signature are not tried.
        if (areSameRequests(writes, correctWrites)) break;
        const harmfulOrders = group.filter((order) => order.later.includes(affected));
        corrupted.push(...harmfulOrders.map((order) => ({ cause: order.cause, affected, writes, correctWrites })));
      }
    }
  });
  return corrupted.sort((a, b) => writingChanges.indexOf(a.cause) - writingChanges.indexOf(b.cause));
}

/**
 * Returns the requests that each change sends with intact encoders. The creates and replacements that were not dry-run
 * yet are applied now. They cannot corrupt an encoder, so they share one new process.
 */
async function collectCorrectWrites(
  writingChanges: readonly Change[],
  dryRuns: ReadonlyMap<Change, ChangeDryRun>,
  pool: ProviderPool,
): Promise<Map<Change, readonly RecordedWrite[]>> {
  const writesByChange = new Map<Change, readonly RecordedWrite[]>();
  for (const [change, { writes }] of dryRuns) writesByChange.set(change, writes);

  const untriedChanges = writingChanges.filter((change) => !writesByChange.has(change));
  await pool.runJobs([untriedChanges], async (changes, provider) => {
    if (changes.length > 0) provider.restart();
    for (const change of changes) writesByChange.set(change, await provider.recordWrites(change));
  });
  return writesByChange;
}

function areSameRequests(first: readonly RecordedWrite[], second: readonly RecordedWrite[]): boolean {
  const requestsOf = (writes: readonly RecordedWrite[]): unknown[] =>
    writes.map(({ method, path, body }) => [method, path, body]);
  return isDeepStrictEqual(requestsOf(first), requestsOf(second));
}
