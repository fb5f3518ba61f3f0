import { mapConcurrently } from "../base/map-concurrently.js";
import type { Progress } from "../base/progress.js";
import type { InstanceCase } from "../rules/case.js";
import { checkCase } from "../rules/rules.js";
import { type Instance, managedInstances, type State, uncheckedProviders } from "../state/state.js";
import type { Analysis, Inputs, Verdict } from "./analysis.js";
import { buildCase } from "./build-case.js";
import { stateWarnings } from "./state-warnings.js";
import { surveyEstate } from "./survey-estate.js";

/** Enough calls in flight to keep a provider binary busy. */
const WIDTH = 8;

/** What the target release does with every instance, and the least surgery that gets each across. */
export async function analyseState(state: State, inputs: Inputs, progress?: Progress): Promise<Analysis> {
  const instances = managedInstances(state, inputs.playbook.pack.source);
  const verdicts = await judgeInstances(instances, inputs, progress);
  const unchecked = uncheckedProviders(state, inputs.playbook.pack.source);
  const warnings = await stateWarnings(state, verdicts, inputs, judgeInstances);
  return { verdicts, leftAlone: state.instances.length - instances.length, warnings, unchecked };
}

async function judgeInstances(instances: readonly Instance[], inputs: Inputs, progress?: Progress): Promise<Verdict[]> {
  let done = 0;
  const cases = await mapConcurrently(instances, WIDTH, async (instance) => {
    const instanceCase = await buildCase(instance, inputs);
    if (inputs.provider.basis === "provider") progress?.("Asking the provider", ++done, instances.length);
    return instanceCase;
  });
  return judgeCases(cases, inputs);
}

/** Applies the rules. It asks the provider nothing, so it can be done again once more is known. */
export function judgeCases(cases: readonly InstanceCase[], inputs: Inputs): Verdict[] {
  const estate = surveyEstate(cases, inputs);
  return cases.map((instanceCase): Verdict => {
    const findings = checkCase(instanceCase, estate);
    return {
      case: instanceCase,
      findings,
      action: findings.some(({ blocks }) => blocks) ? "manual" : instanceCase.route,
    };
  });
}
