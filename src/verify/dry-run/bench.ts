import type { JsonObject } from "../../base/json.js";
import { mapConcurrently } from "../../base/map-concurrently.js";
import type { Progress } from "../../base/progress.js";
import type { Service } from "../../pack/service.js";
import type { Playbook } from "../../playbook/playbook.js";
import { type Applied, type Applier, openApplier } from "../../provider/open-applier.js";
import { describeBinary, type Schemas } from "../../provider/read-schemas.js";
import type { Change } from "../../terraform-plan/plan.js";
import { toPlannedChange } from "../../type-facts/planned-change.js";
import { TypeFacts } from "../../type-facts/type-facts.js";
import { hasNewParent } from "../rules/judge-actions.js";
import { LiveObjects } from "./live-objects.js";
import { type Recorder, type Recording, startRecorder, type TakeOptions, type Write } from "./recorder.js";

/** Each lane is one provider process with a recorder of its own, so that every request is known to belong to one change. */
const LANES = 2;

/** What the provider did with one planned change. */
export interface Trial extends Recording {
  readonly applied: Applied;
  /** The refresh and plan that follow the apply. */
  readonly next?: Applied | undefined;
  /** What that refresh gives. */
  readonly refreshed?: JsonObject | undefined;
}

export interface Means {
  readonly binary: string;
  /** The root module, from which the provider reads the files that a configuration names. */
  readonly root?: string | undefined;
  readonly playbook: Playbook;
  readonly service: Service;
  readonly progress?: Progress | undefined;
}

export class Lane {
  constructor(
    private readonly applier: Applier,
    private readonly recorder: Recorder,
    private readonly playbook: Playbook,
  ) {}

  /** The next change finds a process that has applied nothing. */
  startAfresh(): void {
    this.applier.close();
  }

  /** Applies a change, and then refreshes and plans its result. */
  try(change: Change): Promise<Trial> {
    return this.apply(change, true);
  }

  /** Only the requests of a change. */
  async writesOf(change: Change): Promise<readonly Write[]> {
    return (await this.apply(change, false)).writes;
  }

  /** What a refresh makes of a stored object. Undefined where it fails, or finds nothing. */
  async refresh(type: string, state: JsonObject): Promise<JsonObject | undefined> {
    const { result } = await this.recorder.record(this.takeFor(type, true), () => this.applier.refresh(type, state));
    return result.kind === "done" ? result.state : undefined;
  }

  /** What the provider plans for the stored object, given the configuration of a change. Undefined where it fails. */
  async plan(change: Change): Promise<JsonObject | undefined> {
    const { type } = change.address;
    const planned = toPlannedChange(new TypeFacts(this.playbook, this.applier.schemas.types.get(type), change));
    const { result } = await this.recorder.record(this.takeFor(type, true), () =>
      this.applier.planAgain(planned, change.before),
    );
    return result.kind === "done" ? result.state : undefined;
  }

  /** The errors that the provider has for a resource with these arguments. */
  validate(type: string, config: JsonObject): Promise<string[]> {
    return this.applier.validate(type, config);
  }

  private async apply(change: Change, plansAgain: boolean): Promise<Trial> {
    const { applier, playbook } = this;
    const { type } = change.address;
    const planned = toPlannedChange(new TypeFacts(playbook, applier.schemas.types.get(type), change));
    const take = this.takeFor(type, findsLiveObject(change, playbook));
    const { result, ...recording } = await this.recorder.record(take, async () => {
      const applied = await applier.apply(planned);
      if (!plansAgain || applied.kind !== "done") return { applied };
      const read = await applier.refresh(type, applied.state);
      if (read.kind !== "done") return { applied, next: read };
      return { applied, refreshed: read.state, next: await applier.planAgain(planned, read.state) };
    });
    return { ...recording, ...result };
  }

  private takeFor(type: string, findsObject: boolean): TakeOptions {
    const { api, upload = "" } = this.playbook.forType(type);
    return { headers: Object.keys(api?.headers ?? {}), findsObject, upload: this.playbook.pack.logic.upload[upload] };
  }
}

/** Providers that get no credential, and whose writes never leave this process. */
export interface Bench {
  readonly schemas: Schemas;
  /** Starts the reads that these changes will need. */
  readAhead(changes: readonly Change[]): void;
  /** Gives each job a lane to itself. */
  spread<Job>(jobs: readonly Job[], work: (job: Job, lane: Lane) => Promise<void>): Promise<void>;
}

export async function withBench<Result>(means: Means, work: (bench: Bench) => Promise<Result>): Promise<Result> {
  const { playbook, service } = means;
  const client = await service.connect((seconds) => {
    if (seconds > 2) means.progress?.(`Waiting ${seconds} seconds for ${playbook.pack.name}'s rate limit`, 0, 0);
  }, playbook);
  const objects = new LiveObjects(client, playbook);
  const closers: { close(): void }[] = [client];
  const open = async (known?: Schemas): Promise<{ lane: Lane; schemas: Schemas }> => {
    const recorder = await startRecorder(objects, service.loopbackApi);
    closers.push(recorder);
    const binary = { ...describeBinary(means.binary, playbook.pack), folder: means.root };
    const applier = await openApplier(binary, playbook.pack, service.loopbackApi.environment(recorder.url), known);
    closers.push(applier);
    return { lane: new Lane(applier, recorder, playbook), schemas: applier.schemas };
  };

  try {
    const { lane: first, schemas } = await open();
    const idle = [first];
    return await work({
      schemas,
      readAhead: (changes) => {
        objects.readAhead(changes);
      },
      spread: async (jobs, each) => {
        await mapConcurrently(jobs, LANES, async (job) => {
          const lane = idle.pop() ?? (await open(schemas)).lane;
          await each(job, lane);
          idle.push(lane);
        });
      },
    });
  } finally {
    for (const closer of closers.toReversed()) closer.close();
  }
}

/** An update does, and a create that may write over an object which is there. */
export function findsLiveObject(change: Change, { pack }: Playbook): boolean {
  if (change.action !== "create") return change.action === "update" || change.action === "no-op";
  const requests = pack.releases?.requestsOf(change.address.type);
  const mayWriteOver = requests?.create === "PUT" || requests?.create === "PATCH";
  return mayWriteOver && !hasNewParent(change, requests);
}
