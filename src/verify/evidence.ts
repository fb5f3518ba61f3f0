// Gathers what `verify` needs besides the Terraform plan: the provider's schemas and, if possible, a dry run. In a dry
// run, the real provider applies the plan against a local server, which shows the requests that the apply would send.
//
//   binary and token  ->  the binary's schemas, and a dry run
//   binary alone      ->  the binary's schemas
//   no binary         ->  the schemas in tfmend's catalog of the nearest measured release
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
  /** The requests that come out differently if a certain other update is applied first, because of a provider bug. */
  readonly corruptedWrites?: readonly CorruptedWrites[];
  /**
   * Has the provider try the lines of HCL that `verify` is about to advise, such as `ttl = 1`, and returns those that
   * failed. It is undefined if there was no dry run.
   */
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
 * Returns the best evidence available. A dry run needs the provider's binary, a plan without errors, a `service` that
 * can point the provider at a local server, and a token to read the live objects with.
 */
export async function gatherEvidence(plan: Plan, options: EvidenceOptions): Promise<Evidence> {
  const { playbook, release, binary, root, progress } = options;
  const { pack } = playbook;
  if ("lacking" in binary) return evidenceFromCatalog(pack, release, binary.lacking);
  if (plan.errored) return evidenceFromCatalog(pack, release, "the plan errored");

  const { service } = pack;
  if (service?.hasCredentials()) {
    // These are loaded only when needed, because they bring in the gRPC library.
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

  // The probe runs the binary without credentials. It is opened only for the schemas, which it keeps after it is
  // closed.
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
