// Sets up what a dry run needs, in which the real provider applies changes without reaching the API: up to two provider
// processes, a recorder for each (the local server that takes the API's place), and one read-only API client that they
// share. For example:
//
//   await withProviderPool(context, (pool) =>
//     pool.runJobs(changes, async (change, provider) => { results.push(await provider.dryRun(change)); }),
//   );
import { mapConcurrently } from "../../base/map-concurrently.js";
import type { Progress } from "../../base/progress.js";
import type { Service } from "../../pack/service.js";
import type { Playbook } from "../../playbook/playbook.js";
import { openConfiguredProvider } from "../../provider/open-configured-provider.js";
import { describeBinary, type ProviderSchemas } from "../../provider/read-schemas.js";
import type { Change } from "../../terraform-plan/plan.js";
import { LiveObjects } from "./live-objects.js";
import { ProviderProcess } from "./provider-process.js";
import { startRecorder } from "./recorder.js";

const MAX_PROCESSES = 2;
/** A wait for the rate limit is shown only if it is longer than this. */
const LONGEST_SILENT_WAIT_SECONDS = 2;

export interface DryRunContext {
  /** The path of the provider's binary. */
  readonly binary: string;
  /** The root module, from which the provider reads the files that a configuration names. */
  readonly root?: string | undefined;
  readonly playbook: Playbook;
  /** Read-only access to the real API. */
  readonly service: Service;
  readonly progress?: Progress | undefined;
}

/** The provider processes of a dry run. They get only a dummy token, and their writes go no further than a recorder. */
export interface ProviderPool {
  readonly schemas: ProviderSchemas;
  /** Starts to read the live objects that these changes will need. */
  readAhead(changes: readonly Change[]): void;
  /** Runs the jobs concurrently. Each job has a provider process to itself while it runs. */
  runJobs<Job>(jobs: readonly Job[], runJob: (job: Job, provider: ProviderProcess) => Promise<void>): Promise<void>;
}

/** Runs `work` with a pool, and then closes every process, recorder and connection that the pool opened. */
export async function withProviderPool<Result>(
  context: DryRunContext,
  work: (pool: ProviderPool) => Promise<Result>,
): Promise<Result> {
  const { playbook, service } = context;
  const onWait = (seconds: number): void => {
    if (seconds > LONGEST_SILENT_WAIT_SECONDS)
      context.progress?.(`Waiting ${seconds} seconds for ${playbook.pack.name}'s rate limit`, 0, 0);
  };
  const client = await service.connect(onWait, playbook);
  const liveObjects = new LiveObjects(client, playbook);
  const toClose: { close(): void }[] = [client];

  const startProvider = async (
    knownSchemas?: ProviderSchemas,
  ): Promise<{ provider: ProviderProcess; schemas: ProviderSchemas }> => {
    const recorder = await startRecorder(liveObjects, service.loopbackApi);
    toClose.push(recorder);
    const binary = { ...describeBinary(context.binary, playbook.pack), folder: context.root };
    const environment = service.loopbackApi.dryRunEnvironment(recorder.url);
    const configuredProvider = await openConfiguredProvider(binary, playbook.pack, environment, knownSchemas);
    toClose.push(configuredProvider);
    return {
      provider: new ProviderProcess(configuredProvider, recorder, playbook),
      schemas: configuredProvider.schemas,
    };
  };

  try {
    // The first process reads the schemas. Another is started only when a job finds none idle, and reuses them.
    const { provider: firstProvider, schemas } = await startProvider();
    const idleProviders = [firstProvider];
    return await work({
      schemas,
      readAhead: (changes) => {
        liveObjects.readAhead(changes);
      },
      runJobs: async (jobs, runJob) => {
        await mapConcurrently(jobs, MAX_PROCESSES, async (job) => {
          const provider = idleProviders.pop() ?? (await startProvider(schemas)).provider;
          await runJob(job, provider);
          idleProviders.push(provider);
        });
      },
    });
  } finally {
    for (const resource of toClose.toReversed()) resource.close();
  }
}
