import { setTimeout as sleep } from "node:timers/promises";
import { ownShare, type RequestLog } from "../../base/request-log.js";
import { count } from "../../base/text/words.js";
import type { Pack } from "../../playbook/pack.js";
import { type Repair, stepsOf } from "../../repair/repair.js";
import { type Instance, isProvider } from "../../state/state.js";

/** An import reads its object, and Terraform then refreshes it. */
export const REQUESTS_PER_IMPORT = 2;
/** Most objects take one request, and a few take more. */
const REQUESTS_PER_REFRESH = 1.1;

/** A Terraform run, whose provider sends its requests as fast as it can. */
export interface Burst {
  /** What to call it, such as "the plan". */
  readonly name: string;
  readonly requests: number;
}

export interface Pacing {
  readonly pack: Pack;
  readonly say: (line: string) => void;
}

/** Starts a burst once the API's rate limit has room for all of it, and counts it for the commands that follow. */
export async function paced<Result>(burst: Burst, pacing: Pacing, work: () => Promise<Result>): Promise<Result> {
  const log = burst.requests > 0 ? pacing.pack.service?.requestLog() : undefined;
  if (!log) return work();
  await waitForRoom(burst, log, pacing);
  const bookAgain = log.book(burst.requests);
  try {
    return await work();
  } finally {
    bookAgain();
  }
}

async function waitForRoom({ name, requests }: Burst, log: RequestLog, { pack, say }: Pacing): Promise<void> {
  const delay = (): number => log.delayFor(requests, ownShare(log.quota));
  for (let wait = delay(); wait > 0; wait = delay()) {
    const limit = `${count(log.quota.requests, "request")} in ${count(log.quota.milliseconds / 1000, "second")}`;
    say(`Waiting ${count(Math.ceil(wait / 1000), "second")} for ${pack.name}'s rate limit of ${limit}.`);
    say(`About ${log.used} have been used, and ${name} needs about ${requests}.`);
    await sleep(wait);
  }
}

/** A plan that refreshes these instances. Data sources are read too, so they count. */
export function refreshOf(instances: readonly Instance[], { source }: Pack): Burst {
  const own = instances.filter(({ provider }) => isProvider(provider, source));
  return { name: "the plan", requests: Math.ceil(own.length * REQUESTS_PER_REFRESH) };
}

export function isImportScript(name: string): boolean {
  return name.endsWith("-import.sh");
}

/** One of a repair's scripts. Only that for imports makes requests, and it waits between its batches by itself. */
export function burstOfScript(name: string, repair: Repair): Burst {
  const imports = isImportScript(name) ? stepsOf(repair, "import").filter(({ byBlock }) => !byBlock) : [];
  return { name, requests: imports.length * REQUESTS_PER_IMPORT };
}

/** Whether a burst is too large for any wait to make room for it. */
export function exceedsQuota({ requests }: Burst, { service }: Pack): boolean {
  return requests > (service?.requestLog()?.quota.requests ?? Infinity);
}
