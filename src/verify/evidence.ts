// Gathers what `verify` needs besides the plan: the provider's schemas and, if possible, a dry run of the apply.
import type { Progress } from "../base/progress.js";
import { formatCount } from "../base/text/words.js";
import type { Pack } from "../pack/pack.js";
import type { Playbook } from "../playbook/playbook.js";
import { openCatalog } from "../provider/open-catalog.js";
import type { TypeSchema } from "../provider/schema.js";
import type { Change, Plan } from "../terraform-plan/plan.js";
import type { GetChangeContext } from "./change-context.js";
import type { DryRunOptions } from "./dry-run/dry-run.js";
import type { ChangeDryRun } from "./dry-run/provider-process.js";
import type { UpdateAdvice } from "./dry-run/try-advice.js";
import type { CorruptedWrites } from "./dry-run/worst-orders.js";
import type { RefusedAdvice } from "./verification.js";

/** What is known of a plan besides the plan itself. */
export interface Evidence {
  schemaOf(type: string): TypeSchema | undefined;
  /** What the provider did with each change in the dry run, or undefined if there was no dry run. */
  readonly dryRuns: ReadonlyMap<Change, ChangeDryRun> | undefined;
  /** The requests that changed when the dry run applied the changes in the worst orders. */
  readonly corruptedWrites?: readonly CorruptedWrites[];
  /** Has the provider try lines of advice, and returns those that failed. It is undefined if there was no dry run. */
  readonly tryAdvice?: (advice: readonly UpdateAdvice[], contextOf: GetChangeContext) => Promise<RefusedAdvice>;
  /** What the verdict rests on, such as "the plan alone, with no dry run, because the plan errored". */
  readonly basisReason: string;
}

export interface EvidenceOptions extends DryRunOptions {
  readonly playbook: Playbook;
  /** The provider release that made the plan. */
  readonly release: string;
  /** The path of that release's binary, or the reason why there is none to use. */
  readonly binary: { readonly path: string } | { readonly lacking: string };
  /** The folder of the root module. */
  readonly root?: string | undefined;
  readonly progress?: Progress | undefined;
}

/**
 * Returns the best evidence available. A dry run needs the provider's binary, a pack that can point the provider at a
 * loopback API, and a token to read the live objects with. Without one of them, the evidence is only the schemas.
 */
export async function gatherEvidence(plan: Plan, options: EvidenceOptions): Promise<Evidence> {
  const { playbook, release, binary, root, progress } = options;
  const { pack } = playbook;
  if ("lacking" in binary) return evidenceFromCatalog(pack, release, binary.lacking);
  if (plan.errored) return evidenceFromCatalog(pack, release, "the plan errored");

  const { service } = pack;
  if (service?.hasCredentials()) {
    const { dryRunPlan } = await import("./dry-run/dry-run.js");
    const { tryAdvice } = await import("./dry-run/try-advice.js");
    const dryRunContext = { binary: binary.path, root, playbook, service, progress };
    const { schemas, byChange, corruptedWrites } = await dryRunPlan(plan, dryRunContext, options);
    return {
      schemaOf: (type) => schemas.get(type),
      dryRuns: byChange,
      corruptedWrites,
      basisReason: `the plan, and the requests of ${formatCount(byChange.size, "change")} in a dry run`,
      tryAdvice: (advice, contextOf) => tryAdvice(advice, contextOf, dryRunContext),
    };
  }

  // The probe is opened only for the binary's schemas, which it keeps after it is closed.
  const probe = await (await import("../provider/open-probe.js")).openProbe(binary.path, release, pack);
  probe.close();
  const whyNoDryRun = service
    ? "there is no token to read the live objects with"
    : `tfmend cannot cut ${pack.name} off from its service`;
  return { schemaOf: (type) => probe.schema(type), dryRuns: undefined, basisReason: planOnlyBasis(whyNoDryRun) };
}

/** Returns evidence that has only the catalog's schemas, and no dry run. */
export function evidenceFromCatalog({ releases }: Pack, release: string, whyNoDryRun: string): Evidence {
  const catalog = releases && openCatalog(releases, release);
  return { schemaOf: (type) => catalog?.schema(type), dryRuns: undefined, basisReason: planOnlyBasis(whyNoDryRun) };
}

function planOnlyBasis(whyNoDryRun: string): string {
  return `the plan alone, with no dry run, because ${whyNoDryRun}`;
}
