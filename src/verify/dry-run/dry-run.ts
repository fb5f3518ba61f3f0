import { ApiError } from "../../base/api-error.js";
import { mapConcurrently } from "../../base/map-concurrently.js";
import type { Progress } from "../../base/progress.js";
import { UserError } from "../../base/user-error.js";
import type { Playbook } from "../../playbook/playbook.js";
import type { Service } from "../../playbook/service.js";
import { type Applied, type Applier, openApplier } from "../../provider/probe/open-applier.js";
import { describeBinary, type Schemas } from "../../provider/probe/read-schemas.js";
import type { TypeSchema } from "../../provider/schema.js";
import { isProvider } from "../../state/state.js";
import type { Change, Plan } from "../../terraform/plan/plan.js";
import { hasNewParent } from "../judge-actions.js";
import { TypeFacts } from "../type-facts.js";
import { LiveObjects } from "./live-objects.js";
import { toPlannedChange } from "./planned-change.js";
import { type Recorder, type Recording, startRecorder } from "./recorder.js";

/** Each lane is one provider process with a recorder of its own, so that every request is known to belong to one change. */
const LANES = 2;

/** What the provider did with one planned change. */
export interface Trial extends Recording {
  readonly applied: Applied;
  /** The refresh and plan that follow the apply. */
  readonly next: Applied | undefined;
}

export interface DryRun {
  readonly schemas: ReadonlyMap<string, TypeSchema>;
  readonly trials: ReadonlyMap<Change, Trial>;
}

export interface Means {
  readonly binary: string;
  readonly playbook: Playbook;
  readonly service: Service;
  readonly progress?: Progress | undefined;
}

interface Lane {
  readonly applier: Applier;
  readonly recorder: Recorder;
}

/** Has the provider apply a plan's updates against a recorder. It gets no credential, and no write leaves this process. */
export async function dryRun(plan: Plan, means: Means): Promise<DryRun> {
  const { playbook, service } = means;
  const changes = plan.changes.filter((change) => isWorthTrying(change, playbook));
  const client = await service.connect((seconds) => {
    if (seconds > 2) means.progress?.(`Waiting ${seconds} seconds for ${playbook.pack.name}'s rate limit`, 0, 0);
  });
  const objects = new LiveObjects(client, playbook);
  objects.readAhead(changes.filter(({ action }) => action === "update"));

  const closers: { close(): void }[] = [client];
  const open = async (known?: Schemas): Promise<Lane> => {
    const recorder = await startRecorder(objects, service.standIn);
    closers.push(recorder);
    const binary = describeBinary(means.binary, playbook.pack);
    const applier = await openApplier(binary, playbook.pack, service.standIn.environment(recorder.url), known);
    closers.push(applier);
    return { applier, recorder };
  };
  try {
    const first = await open();
    const { schemas } = first.applier;
    const lanes = [first];
    while (lanes.length < Math.min(LANES, changes.length / 20)) lanes.push(await open(schemas));
    const known = changes.filter(({ address }) => schemas.types.has(address.type));
    return { schemas: schemas.types, trials: await tryAll(known, lanes, means) };
  } catch (error) {
    throw error instanceof ApiError ? failedToRead(error, service) : error;
  } finally {
    for (const closer of closers.toReversed()) closer.close();
  }
}

/** A create is tried only where it may write over an object that is there. */
function isWorthTrying(change: Change, { pack }: Playbook): boolean {
  const { action, address, provider } = change;
  if (!isProvider(provider, pack.source)) return false;
  if (action !== "create") return action === "update";
  const requests = pack.releases?.requestsOf(address.type);
  const mayWriteOver = requests?.create === "PUT" || requests?.create === "PATCH";
  return mayWriteOver && !hasNewParent(change, requests);
}

async function tryAll(
  changes: readonly Change[],
  lanes: readonly Lane[],
  { playbook, progress }: Means,
): Promise<Map<Change, Trial>> {
  const trials = new Map<Change, Trial>();
  const idle = [...lanes];
  await mapConcurrently(changes, lanes.length, async (change) => {
    const lane = idle.pop();
    if (!lane) return;
    trials.set(change, await tryOne(change, lane, playbook));
    idle.push(lane);
    progress?.("Dry-running the apply", trials.size, changes.length);
  });
  return trials;
}

async function tryOne(change: Change, { applier, recorder }: Lane, playbook: Playbook): Promise<Trial> {
  const { type } = change.address;
  const planned = toPlannedChange(new TypeFacts(playbook, applier.schemas.types.get(type), change));
  const headers = Object.keys(playbook.entry(type).api?.headers ?? {});
  const { result, ...recording } = await recorder.record(headers, async () => {
    const applied = await applier.apply(planned);
    return { applied, next: applied.kind === "done" ? await applier.planAgain(planned, applied.state) : undefined };
  });
  return { ...recording, ...result };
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
