import type { Inputs } from "../analysis/analysis.js";
import type { Progress } from "../base/progress.js";
import { apiResolver } from "../resolvers/api-resolver.js";
import { offlineResolver } from "../resolvers/offline-resolver.js";
import type { ChooseCandidate, Resolver } from "../resolvers/resolution.js";
import { findObjects } from "./plan/find-objects.js";
import { type Planning, planRepair } from "./plan/plan-repair.js";
import { renderRepair, type RepairFiles } from "./repair-files.js";

/** Credentials are needed, and the SDK is loaded, only at the first lookup. */
export function openResolver({ playbook }: Inputs, offline: boolean, progress?: Progress): Resolver {
  const { service } = playbook.pack;
  if (offline || !service) return offlineResolver(playbook);
  return apiResolver(playbook, service, progress);
}

export async function buildRepair(
  planning: Omit<Planning, "resolutions">,
  resolver: Resolver,
  choose?: ChooseCandidate,
): Promise<RepairFiles> {
  const resolutions = await findObjects({ ...planning, resolver, choose });
  return renderRepair(planRepair({ ...planning, resolutions }), planning.inputs.playbook.pack);
}
