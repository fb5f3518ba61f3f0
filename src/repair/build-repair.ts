// The work of `tfmend plan` after the analysis. A repair is the removals, patches, moves and imports that a state
// needs, with the files that carry them out. For example, if the analysis chose `reimport` for a DNS record, this looks
// up the record's import ID, and returns `01-state-rm.sh` and `02-import.sh` beside repair.json and REVIEW.md.
import type { AnalysisInputs } from "../analysis/analysis.js";
import type { Progress } from "../base/progress.js";
import { apiResolver } from "../resolvers/api-resolver.js";
import { offlineResolver } from "../resolvers/offline-resolver.js";
import type { ChooseCandidate, Resolver } from "../resolvers/resolution.js";
import { findObjects } from "./plan/find-objects.js";
import { planRepair, type RepairContext } from "./plan/plan-repair.js";
import { renderRepair, type RepairFiles } from "./repair-files.js";

/**
 * Returns the resolver, which finds import IDs. It asks the API, unless `offline` is set or tfmend has no API client
 * for the provider. Credentials are needed, and the SDK is loaded, only at the first lookup.
 */
export function openResolver({ playbook }: AnalysisInputs, offline: boolean, progress?: Progress): Resolver {
  const { service } = playbook.pack;
  if (offline || !service) return offlineResolver(playbook);
  return apiResolver(playbook, service, progress);
}

/**
 * Looks up the import IDs, works out the steps, and renders the files in memory. `chooseCandidate` asks the user if
 * several live objects match.
 */
export async function buildRepair(
  context: Omit<RepairContext, "resolutions">,
  resolver: Resolver,
  chooseCandidate?: ChooseCandidate,
): Promise<RepairFiles> {
  const resolutions = await findObjects({ ...context, resolver, chooseCandidate });
  const repair = planRepair({ ...context, resolutions });
  return renderRepair(repair, context.inputs.playbook.pack);
}
