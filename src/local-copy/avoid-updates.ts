// `tfmend plan` rehearses the repair on a copy of the state, and makes a Terraform plan of the result. That plan may
// hold updates that would change nothing live. This file avoids such an update by adding a patch to the repair, so that
// the state entry already has what Terraform would write. There are two kinds:
// - The entry lacks a value that is live, because the provider never reads it back. The patch stores the value.
// - The entry lacks a sensitive mark, as for `zone_id = var.zone` with a sensitive variable. The patch stores the mark.
import { runRulesOnCases } from "../analysis/analyse-state.js";
import type { Analysis, AnalysisInputs } from "../analysis/analysis.js";
import { addPatchesToAvoidUpdates } from "../analysis/patch-to-avoid-updates.js";
import { sensitiveMarksOperation } from "../analysis/sensitive-marks.js";
import { ApiError } from "../base/api-error.js";
import { UserError } from "../base/user-error.js";
import type { State } from "../state/state.js";
import type { ValuesToStore } from "../state/values-to-store.js";
import type { Plan } from "../terraform-plan/plan.js";

interface AvoidUpdatesContext {
  /** The folder of the root module. */
  readonly root: string;
  /** The state as it was pulled. */
  readonly state: State;
  /** What the state was analysed with: the playbooks, the target release and its provider. */
  readonly inputs: AnalysisInputs;
  readonly warn: (line: string) => void;
}

/**
 * Returns the analysis with a patch for each avoidable update in the Terraform plan. Without the provider binary, the
 * analysis is returned unchanged. Without an API token, only sensitive marks are patched. A failure is only a warning,
 * because `verify` still judges every update that remains.
 */
export async function avoidUpdates(analysis: Analysis, plan: Plan, context: AvoidUpdatesContext): Promise<Analysis> {
  const { inputs, warn } = context;
  const { binary } = inputs.provider;
  if (binary === undefined) return analysis;
  try {
    const patches = await findPatches(plan, binary, context);
    if (patches.size === 0) return analysis;
    const { openProbe } = await import("../provider/open-probe.js");
    // The provider is started again, to confirm that it can read each patched entry.
    const provider = await openProbe(binary, inputs.target, inputs.playbook.pack);
    // A case is all that the analysis knows of one instance. The rules turn the patched cases into new results.
    const cases = analysis.results.map((result) => result.case);
    const patchedCases = await addPatchesToAvoidUpdates(cases, patches, { ...inputs, provider }).finally(() => {
      provider.close();
    });
    return { ...analysis, results: runRulesOnCases(patchedCases, inputs) };
  } catch (error) {
    if (!(error instanceof UserError || error instanceof ApiError)) throw error;
    warn(`The search for avoidable updates failed, so the apply may write more than it must. ${error.message}`);
    return analysis;
  }
}

/** Returns the values and the sensitive marks to store in each state entry, by its address. */
async function findPatches(
  plan: Plan,
  binary: string,
  { root, state, inputs }: AvoidUpdatesContext,
): Promise<Map<string, ValuesToStore>> {
  const { playbook } = inputs;
  const { service } = playbook.pack;
  const { findAvoidableUpdates } = await import("../verify/avoidable-updates.js");
  const patches = service?.hasCredentials()
    ? await findAvoidableUpdates(plan, state, { binary, root, playbook, service })
    : new Map<string, ValuesToStore>();
  for (const change of plan.changes) {
    const marking = sensitiveMarksOperation(change, inputs.provider.schema(change.address.type));
    if (!marking) continue;
    const patch: ValuesToStore = patches.get(change.label) ?? { values: {}, attributesBeforePatch: change.before };
    patches.set(change.label, { ...patch, marking });
  }
  return patches;
}
