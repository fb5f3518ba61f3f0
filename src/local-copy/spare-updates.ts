import { judgeCases } from "../analysis/analyse-state.js";
import type { Analysis, Inputs } from "../analysis/analysis.js";
import { markingFor } from "../analysis/plan-marks.js";
import { settleCases } from "../analysis/settle-cases.js";
import { ApiError } from "../base/api-error.js";
import { UserError } from "../base/user-error.js";
import type { Settlement } from "../state/settlement.js";
import type { State } from "../state/state.js";
import type { Plan } from "../terraform-plan/plan.js";

/**
 * The analysis with a patch for each update of the rehearsed plan that a patch can make needless. It takes a binary and,
 * for all but the sensitive marks, a token. Whatever stops it costs only those patches: `verify` then judges the updates.
 */
export async function spareUpdates(
  analysis: Analysis,
  plan: Plan,
  { root, state, inputs, warn }: { root: string; state: State; inputs: Inputs; warn: (line: string) => void },
): Promise<Analysis> {
  const {
    playbook,
    target,
    provider: { binary },
  } = inputs;
  if (binary === undefined) return analysis;
  try {
    const { service } = playbook.pack;
    const { findSettlements } = await import("../verify/needless-updates.js");
    const settlements = service?.hasCredentials()
      ? await findSettlements(plan, state, { binary, root, playbook, service })
      : new Map<string, Settlement>();
    for (const change of plan.changes) {
      const marking = markingFor(change, inputs.provider.schema(change.address.type));
      const settlement = settlements.get(change.label) ?? { values: {}, stored: change.before };
      if (marking) settlements.set(change.label, { ...settlement, marking });
    }
    if (settlements.size === 0) return analysis;
    const provider = await (await import("../provider/open-probe.js")).openProbe(binary, target, playbook.pack);
    const cases = analysis.verdicts.map((verdict) => verdict.case);
    const settled = await settleCases(cases, settlements, { ...inputs, provider }).finally(() => {
      provider.close();
    });
    return { ...analysis, verdicts: judgeCases(settled, inputs) };
  } catch (error) {
    if (!(error instanceof UserError || error instanceof ApiError)) throw error;
    warn(`The search for needless updates failed, so the apply may write more than it must. ${error.message}`);
    return analysis;
  }
}
