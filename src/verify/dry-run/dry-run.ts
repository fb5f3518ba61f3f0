import { ApiError } from "../../base/api-error.js";
import { groupBy } from "../../base/group-by.js";
import { UserError } from "../../base/user-error.js";
import type { Service } from "../../pack/service.js";
import type { TypeSchema } from "../../provider/schema.js";
import type { Hold } from "../../settings/settings.js";
import { isProvider } from "../../state/state.js";
import type { Change, Plan } from "../../terraform-plan/plan.js";
import { holdsOf } from "../holds.js";
import { mayDropLater } from "../rules/outside-secrets.js";
import { canSpoil, outlineOf, writesOf } from "../spoilers.js";
import { type Bench, findsLiveObject, type Means, type Trial, withBench } from "./bench.js";
import { type Spoiled, tryWorstOrders } from "./worst-orders.js";

/** Below this many changes, a second process costs more than it saves. */
const BATCH = 20;

export interface DryRun {
  readonly schemas: ReadonlyMap<string, TypeSchema>;
  /** Each change that was tried, in a process that nothing has spoiled. */
  readonly trials: ReadonlyMap<Change, Trial>;
  readonly spoiled: readonly Spoiled[];
}

export interface Wanted {
  /** Whether the requests of new objects are wanted too. */
  readonly triesCreates?: boolean | undefined;
  /** The objects of these holds are tried as a later update would write them. */
  readonly held?: readonly Hold[] | undefined;
}

/** Has the provider apply a plan's updates against a recorder: each by itself, and then in the worst orders. A create is tried where it meets a live object, or on request. */
export async function dryRun(
  plan: Plan,
  means: Means,
  { triesCreates = false, held = [] }: Wanted = {},
): Promise<DryRun> {
  const { playbook, service } = means;
  const isHeld = (change: Change): boolean =>
    change.action === "no-op" &&
    isProvider(change.provider, playbook.pack.source) &&
    holdsOf(change.address, held).length > 0;
  const isOfLaterInterest = (change: Change): boolean => mayDropLater(change, playbook) || isHeld(change);
  try {
    return await withBench(means, async (bench) => {
      const { types: schemas } = bench.schemas;
      const writes = writesOf(plan, playbook).filter(({ address }) => schemas.has(address.type));
      bench.readAhead(writes.filter(({ action }) => action === "update"));
      const compared = writes.filter((change) => triesCreates || findsLiveObject(change, playbook));
      const unwritten = triesCreates ? [] : plan.changes.filter(isOfLaterInterest);
      const trials = await tryEach([...compared, ...unwritten], bench, means);
      return { schemas, trials, spoiled: await tryWorstOrders(plan, writes, trials, bench, playbook) };
    });
  } catch (error) {
    throw error instanceof ApiError ? failedToRead(error, service) : error;
  }
}

/** What can spoil a process comes last, and shares one only with changes that are like it. */
async function tryEach(
  changes: readonly Change[],
  bench: Bench,
  { playbook, progress }: Means,
): Promise<Map<Change, Trial>> {
  const trials = new Map<Change, Trial>();
  const note = (change: Change, trial: Trial): void => {
    trials.set(change, trial);
    progress?.("Dry-running the apply", trials.size, changes.length);
  };

  const plain = changes.filter((change) => !canSpoil(change, playbook));
  const batches = groupBy(plain.entries(), ([index]) => Math.floor(index / BATCH));
  await bench.spread([...batches.values()], async (batch, lane) => {
    for (const [, change] of batch) note(change, await lane.try(change));
  });

  const spoilers = changes.filter((change) => canSpoil(change, playbook));
  await bench.spread([...groupBy(spoilers, outlineOf).values()], async (alike, lane) => {
    let isExposed = true;
    for (const change of alike) {
      if (isExposed) lane.startAfresh();
      const trial = await lane.try(change);
      note(change, trial);
      // A list is sent whole, and so is the one part of such a request that an earlier one can spoil.
      isExposed = trial.writes.some(({ body }) => JSON.stringify(body ?? null).includes("["));
    }
  });
  return trials;
}

function failedToRead(error: ApiError, service: Service): UserError {
  if (error.kind === "unauthenticated") return service.explain(error);
  return new UserError(
    "api-failed",
    `The dry run could not read the live objects, so nothing was verified. ${error.message}.`,
    {
      help: "Try again. With --no-probe, verify judges the plan alone.",
    },
  );
}
