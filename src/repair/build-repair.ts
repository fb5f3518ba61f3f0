import type { AnalysisInputs } from "../analysis/analysis.js";
import type { Progress } from "../base/progress.js";
import { apiResolver } from "../resolvers/api-resolver.js";
import { offlineResolver } from "../resolvers/offline-resolver.js";
import type { ChooseCandidate, Resolver } from "../resolvers/resolution.js";
import { findObjects } from "./plan/find-objects.js";
import { planRepair, type RepairContext } from "./plan/plan-repair.js";
import { renderRepair, type RepairFiles } from "./repair-files.js";

/**
 * Returns the resolver that finds import IDs: through the API if the pack has one and `offline` is not set. Credentials
 * are needed, and the SDK is loaded, only at the first lookup.
 */
export function openResolver({ playbook }: AnalysisInputs, offline: boolean, progress?: Progress): Resolver {
  const { service } = playbook.pack;
  if (offline || !service) return offlineResolver(playbook);
  return apiResolver(playbook, service, progress);
}

/** Turns an analysis into the files of a repair: it looks up the import IDs, plans the steps, and renders them. */
export async function buildRepair(
  context: Omit<RepairContext, "resolutions">,
  resolver: Resolver,
  chooseCandidate?: ChooseCandidate,
): Promise<RepairFiles> {
  const resolutions = await findObjects({ ...context, resolver, chooseCandidate });
  const repair = planRepair({ ...context, resolutions });
  return renderRepair(repair, context.inputs.playbook.pack);
}
