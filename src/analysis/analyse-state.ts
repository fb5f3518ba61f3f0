// The analysis behind `tfmend analyse`, `plan` and `fix`. It finds out what the target provider does with each state
// entry, and chooses the smallest safe action for the entry. For example, a `cloudflare_record` gets `move` under
// 5.22.0, and `reimport` under 5.8.4, which cannot move it.
//
// First each instance gets a case: all that is known of it, with a proposed action, the `route`. Then the rules check
// the cases, and a finding that `blocks` the route makes the action `manual`.
import { mapConcurrently } from "../base/map-concurrently.js";
import type { Progress } from "../base/progress.js";
import type { InstanceCase } from "../rules/case.js";
import { checkCase } from "../rules/rules.js";
import { type Instance, managedInstances, type State, uncheckedProviders } from "../state/state.js";
import type { Analysis, AnalysisInputs, InstanceResult } from "./analysis.js";
import { buildCase } from "./build-case.js";
import { buildRuleContext } from "./build-rule-context.js";
import { stateWarnings } from "./state-warnings.js";

/** This many calls at a time are enough to keep a provider binary busy. */
const CONCURRENT_CALLS = 8;

/** Analyses the instances of the provider that is being upgraded. All others are only counted. */
export async function analyseState(state: State, inputs: AnalysisInputs, progress?: Progress): Promise<Analysis> {
  const instances = managedInstances(state, inputs.playbook.pack.source);
  const results = await analyseInstances(instances, inputs, progress);
  const unchecked = uncheckedProviders(state, inputs.playbook.pack.source);
  const warnings = await stateWarnings(state, results, inputs, analyseInstances);
  return { results, leftAlone: state.instances.length - instances.length, warnings, unchecked };
}

async function analyseInstances(
  instances: readonly Instance[],
  inputs: AnalysisInputs,
  progress?: Progress,
): Promise<InstanceResult[]> {
  let done = 0;
  const cases = await mapConcurrently(instances, CONCURRENT_CALLS, async (instance) => {
    const instanceCase = await buildCase(instance, inputs);
    // Only the provider binary is slow enough to need a progress line. The alternative is a stored catalog of answers.
    if (inputs.provider.basis === "provider") progress?.("Asking the provider", ++done, instances.length);
    return instanceCase;
  });
  return runRulesOnCases(cases, inputs);
}

/**
 * Runs every rule on every case, and returns each instance's findings and final action. This sends nothing to the
 * provider, so a caller can run it again when more is known, such as whether a trial of an import worked.
 */
export function runRulesOnCases(cases: readonly InstanceCase[], inputs: AnalysisInputs): InstanceResult[] {
  const context = buildRuleContext(cases, inputs);
  return cases.map((instanceCase): InstanceResult => {
    const findings = checkCase(instanceCase, context);
    const isBlocked = findings.some(({ blocks }) => blocks);
    return { case: instanceCase, findings, action: isBlocked ? "manual" : instanceCase.route };
  });
}
