// A Terraform plan does not show everything that an update does. For example, the PUT for a load balancer can drop
// `rules` that the provider's refresh never read. So `verify` makes a dry run: the real provider applies the plan's
// changes against the recorder, a local server that passes no write on to the API. This file decides which changes are
// dry-run, and in which process. The rules in ../rules/dry-run judge the requests.
//
// The process matters because of a bug in provider 5: some updates corrupt the JSON encoders of their process, so that
// its later requests lose values (see ../encoder-fault.ts).
import { ApiError } from "../../base/api-error.js";
import { groupBy } from "../../base/group-by.js";
import { UserError } from "../../base/user-error.js";
import type { Service } from "../../pack/service.js";
import type { TypeSchema } from "../../provider/schema.js";
import type { Hold } from "../../settings/settings.js";
import { isSameProvider } from "../../state/state.js";
import type { Change, Plan } from "../../terraform-plan/plan.js";
import { canCorruptEncoders, changesThatSendBody, encodingSignature } from "../encoder-fault.js";
import { holdsOf } from "../holds.js";
import { mayDropSecretsLater } from "../rules/outside-secrets.js";
import { mayHaveLiveObject } from "./existing-object.js";
import { type DryRunContext, type ProviderPool, withProviderPool } from "./provider-pool.js";
import type { ChangeDryRun } from "./provider-process.js";
import { type CorruptedWrites, tryWorstOrders } from "./worst-orders.js";

/** A process takes this many changes at a time. For fewer changes, a second process costs more than it saves. */
const BATCH_SIZE = 20;

export interface PlanDryRun {
  readonly schemas: ReadonlyMap<string, TypeSchema>;
  /** What the provider did with each change, in a process whose encoders no other change had corrupted. */
  readonly byChange: ReadonlyMap<Change, ChangeDryRun>;
  /** The requests that come out differently after an update that corrupts the encoders. */
  readonly corruptedWrites: readonly CorruptedWrites[];
}

export interface DryRunOptions {
  /**
   * For `--as-planned`. If true, every create and replacement is dry-run, and no object that the plan leaves alone is.
   * Otherwise a create is dry-run only if it may overwrite a live object.
   */
  readonly triesCreates?: boolean | undefined;
  /**
   * The objects that the user keeps unwritten with `ignore_changes`. They are dry-run too, to see what a later update
   * would do to them.
   */
  readonly held?: readonly Hold[] | undefined;
}

/**
 * Has the provider apply a plan's changes against a recorder: first with intact encoders, and then in the orders in
 * which corrupt encoders do the most harm.
 */
export async function dryRunPlan(
  plan: Plan,
  context: DryRunContext,
  { triesCreates = false, held = [] }: DryRunOptions = {},
): Promise<PlanDryRun> {
  const { playbook, service } = context;
  const isHeld = (change: Change): boolean =>
    change.action === "no-op" &&
    isSameProvider(change.provider, playbook.pack.source) &&
    holdsOf(change.address, held).length > 0;
  const hasRiskyLaterUpdate = (change: Change): boolean => mayDropSecretsLater(change, playbook) || isHeld(change);
  try {
    return await withProviderPool(context, async (pool) => {
      const { types: schemas } = pool.schemas;
      const writingChanges = changesThatSendBody(plan, playbook).filter(({ address }) => schemas.has(address.type));
      pool.readAhead(writingChanges.filter(({ action }) => action === "update"));

      const writtenChanges = writingChanges.filter((change) => triesCreates || mayHaveLiveObject(change, playbook));
      const unwrittenChanges = triesCreates ? [] : plan.changes.filter(hasRiskyLaterUpdate);
      const byChange = await dryRunEach([...writtenChanges, ...unwrittenChanges], pool, context);
      const corruptedWrites = await tryWorstOrders(plan, writingChanges, byChange, pool, playbook);
      return { schemas, byChange, corruptedWrites };
    });
  } catch (error) {
    throw error instanceof ApiError ? toUserError(error, service) : error;
  }
}

/**
 * Dry-runs each change so that no other change affects its requests. The updates that can corrupt a process's encoders
 * come last, and share a process only with updates that use the encoders in the same way.
 */
async function dryRunEach(
  changes: readonly Change[],
  pool: ProviderPool,
  { playbook, progress }: DryRunContext,
): Promise<Map<Change, ChangeDryRun>> {
  const byChange = new Map<Change, ChangeDryRun>();
  const addResult = (change: Change, dryRun: ChangeDryRun): void => {
    byChange.set(change, dryRun);
    progress?.("Dry-running the apply", byChange.size, changes.length);
  };

  const safeChanges = changes.filter((change) => !canCorruptEncoders(change, playbook));
  const batches = groupBy(safeChanges.entries(), ([index]) => Math.floor(index / BATCH_SIZE));
  await pool.runJobs([...batches.values()], async (batch, provider) => {
    for (const [, change] of batch) addResult(change, await provider.dryRun(change));
  });

  const riskyUpdates = changes.filter((change) => canCorruptEncoders(change, playbook));
  const similarGroups = groupBy(riskyUpdates, encodingSignature);
  await pool.runJobs([...similarGroups.values()], async (similarUpdates, provider) => {
    let needsRestart = true;
    for (const change of similarUpdates) {
      if (needsRestart) provider.restart();
      const dryRun = await provider.dryRun(change);
      addResult(change, dryRun);
      // These updates send only what differs anyway, so a corrupt encoder does them no harm, except in a list, which is
      // sent whole. If the body has a "[", the next update, being similar, sends a list too, and needs a new process.
      needsRestart = dryRun.writes.some(({ body }) => JSON.stringify(body ?? null).includes("["));
    }
  });
  return byChange;
}

function toUserError(error: ApiError, service: Service): UserError {
  if (error.kind === "unauthenticated") return service.explain(error);
  const message = `The dry run could not read the live objects, so nothing was verified. ${error.message}.`;
  return new UserError("api-failed", message, { help: "Try again. With --no-probe, verify judges the plan alone." });
}
