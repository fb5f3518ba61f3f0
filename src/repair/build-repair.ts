import type { Inputs } from "../analysis/analysis.js";
import type { Progress } from "../base/progress.js";
import { apiResolver } from "../resolvers/api-resolver.js";
import { offlineResolver } from "../resolvers/offline-resolver.js";
import type { Resolver } from "../resolvers/resolution.js";
import { type Choose, findObjects } from "./plan/find-objects.js";
import { type Planning, planRepair } from "./plan/plan-repair.js";
import { renderRepair, type RepairFiles } from "./repair-files.js";

/** The SDK is loaded at the first lookup. Credentials are needed even where there turns out to be none. */
export function openResolver({ playbook }: Inputs, offline: boolean, progress?: Progress): Resolver {
  const { service } = playbook.pack;
  if (offline || !service) return offlineResolver(playbook);
  service.requireCredentials();
  return apiResolver(playbook, service, progress);
}

export async function buildRepair(
  planning: Omit<Planning, "resolutions">,
  resolver: Resolver,
  choose?: Choose,
): Promise<RepairFiles> {
  const resolutions = await findObjects({ ...planning, resolver, choose });
  return renderRepair(planRepair({ ...planning, resolutions }), planning.inputs.playbook.pack);
}
