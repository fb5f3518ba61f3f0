// In provider 5, one update can make the later requests of the same process lose values (see ../encoder-fault.ts).
// This file dry-runs the orders in which that does the most harm, and collects the requests that come out differently.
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
 * other change after it. The first request that needs an encoder decides how it works, so if any order loses a value,
 * one of these does.
 */
export async function tryWorstOrders(
  plan: Plan,
  writingChanges: readonly Change[],
  dryRuns: ReadonlyMap<Change, ChangeDryRun>,
  pool: ProviderPool,
  playbook: Playbook,
): Promise<CorruptedWrites[]> {
  const isRisky = (change: Change): boolean => canCorruptEncoders(change, playbook);
  const orders = writingChanges
    .filter(isRisky)
    .map((cause) => ({ cause, ...changesAround(cause, writingChanges, plan) }))
    .filter(({ later }) => later.length > 0);
  if (orders.length === 0) return [];

  const correctWritesOf = await collectCorrectWrites(writingChanges, dryRuns, pool);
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
 * Returns each change's correct requests. The creates that were not dry-run yet are applied now, in one new process.
 */
async function collectCorrectWrites(
  writingChanges: readonly Change[],
  dryRuns: ReadonlyMap<Change, ChangeDryRun>,
  pool: ProviderPool,
): Promise<Map<Change, readonly RecordedWrite[]>> {
  const writesByChange = new Map<Change, readonly RecordedWrite[]>();
  for (const [change, { writes }] of dryRuns) writesByChange.set(change, writes);

  const untried = writingChanges.filter((change) => !writesByChange.has(change));
  await pool.runJobs([untried], async (creates, provider) => {
    if (creates.length > 0) provider.restart();
    for (const change of creates) writesByChange.set(change, await provider.recordWrites(change));
  });
  return writesByChange;
}

function areSameRequests(first: readonly RecordedWrite[], second: readonly RecordedWrite[]): boolean {
  const requestsOf = (writes: readonly RecordedWrite[]): unknown[] =>
    writes.map(({ method, path, body }) => [method, path, body]);
  return isDeepStrictEqual(requestsOf(first), requestsOf(second));
}
