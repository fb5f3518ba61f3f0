import type { Progress } from "../base/progress.js";
import { count } from "../base/text/words.js";
import type { Pack } from "../pack/pack.js";
import type { Playbook } from "../playbook/playbook.js";
import { openCatalog } from "../provider/open-catalog.js";
import type { TypeSchema } from "../provider/schema.js";
import type { Change, Plan } from "../terraform-plan/plan.js";
import type { Trial } from "./dry-run/bench.js";
import type { Wanted } from "./dry-run/dry-run.js";
import type { Advised } from "./dry-run/try-advice.js";
import type { Spoiled } from "./dry-run/worst-orders.js";
import type { Update } from "./update.js";
import type { RefusedAdvice } from "./verification.js";

/** What is known of a plan besides the plan itself. */
export interface Evidence {
  schemaOf(type: string): TypeSchema | undefined;
  /** Undefined where the apply was not dry-run. */
  readonly trials: ReadonlyMap<Change, Trial> | undefined;
  /** What the dry run's worst orders did to the requests. */
  readonly spoiled?: readonly Spoiled[];
  /** Undefined without a dry run. */
  readonly tryAdvice?: (advised: readonly Advised[], toUpdate: (change: Change) => Update) => Promise<RefusedAdvice>;
  /** What the verdict rests on, and why not on more. */
  readonly basisReason: string;
}

export interface EvidenceOptions extends Wanted {
  readonly playbook: Playbook;
  /** The release that made the plan. */
  readonly release: string;
  /** Its binary, or why there is none to use. */
  readonly binary: { readonly path: string } | { readonly lacking: string };
  readonly root?: string | undefined;
  readonly progress?: Progress | undefined;
}

/** Dry-runs the apply where there is a binary, a service to cut it off from, and a token to read the live objects with. */
export async function gatherEvidence(plan: Plan, sources: EvidenceOptions): Promise<Evidence> {
  const { playbook, release, binary, root, progress } = sources;
  const { pack } = playbook;
  if ("lacking" in binary) return fromCatalog(pack, release, binary.lacking);
  if (plan.errored) return fromCatalog(pack, release, "the plan errored");

  const { service } = pack;
  if (service?.hasCredentials()) {
    const { dryRun } = await import("./dry-run/dry-run.js");
    const { tryAdvice } = await import("./dry-run/try-advice.js");
    const means = { binary: binary.path, root, playbook, service, progress };
    const { schemas, trials, spoiled } = await dryRun(plan, means, sources);
    const basisReason = `the plan, and the requests of ${count(trials.size, "change")} in a dry run`;
    return {
      schemaOf: (type) => schemas.get(type),
      trials,
      spoiled,
      basisReason,
      tryAdvice: (...advice) => tryAdvice(...advice, means),
    };
  }
  const probe = await (await import("../provider/open-probe.js")).openProbe(binary.path, release, pack);
  probe.close();
  const why = service
    ? "there is no token to read the live objects with"
    : `tfmend cannot cut ${pack.name} off from its service`;
  return { schemaOf: (type) => probe.schema(type), trials: undefined, basisReason: planAlone(why) };
}

export function fromCatalog({ releases }: Pack, release: string, why: string): Evidence {
  const catalog = releases && openCatalog(releases, release);
  return { schemaOf: (type) => catalog?.schema(type), trials: undefined, basisReason: planAlone(why) };
}

function planAlone(why: string): string {
  return `the plan alone, with no dry run, because ${why}`;
}
