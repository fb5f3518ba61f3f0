// The part of `tfmend plan` that needs no workspace, and so also serves `tfmend plan STATE`: it analyses a state, looks
// up import IDs, and builds the repair.
import { runRulesOnCases } from "../analysis/analyse-state.js";
import type { Analysis, AnalysisInputs } from "../analysis/analysis.js";
import { patternOf } from "../base/json.js";
import { UserError } from "../base/user-error.js";
import type { PlanFlags } from "../flow/flags.js";
import type { Listener } from "../flow/listener.js";
import { buildRepair, openResolver } from "../repair/build-repair.js";
import type { RepairFiles } from "../repair/repair-files.js";
import type { ImportTrial } from "../rules/rule.js";
import { environmentNames } from "../settings/environment.js";
import type { Runner } from "../settings/runner.js";
import type { State } from "../state/state.js";
import type { Change, Plan } from "../terraform-plan/plan.js";
import type { Project } from "../workspace/workspace.js";
import { runAnalysis, unusedDecisionWarnings } from "./analyse.js";

export interface RepairPlanner {
  readonly inputs: AnalysisInputs;
  readonly analysis: Analysis;
  /**
   * Builds the repair. Given a Terraform plan, the repair also imports the existing objects that the plan would create.
   * This can be called several times, and does not repeat a lookup.
   */
  readonly build: (plan: Plan | undefined, analysis?: Analysis) => Promise<RepairFiles>;
}

export interface RepairPlannerContext {
  readonly state: State | undefined;
  readonly project: Project;
  /** How the repair's scripts are to run Terraform. */
  readonly runner: Runner;
  readonly flags: PlanFlags;
  readonly listener: Listener;
  readonly readsConfiguration: boolean;
  /** Tries the imports that no lookup can confirm, and returns the results by address. */
  readonly tryImports?:
    ((analysis: Analysis, inputs: AnalysisInputs) => Promise<ReadonlyMap<string, ImportTrial>>) | undefined;
}

/** Analyses the state, and calls `work` with a planner. Afterwards it warns about decisions that matched nothing. */
export async function withRepairPlanner<Result>(
  context: RepairPlannerContext,
  work: (planner: RepairPlanner) => Promise<Result>,
): Promise<Result> {
  const { state, project, runner, flags, listener, readsConfiguration, tryImports } = context;
  const { warn, choose } = listener;
  const initial = await runAnalysis(state, project, flags, readsConfiguration, listener);
  for (const warning of [...initial.analysis.warnings, ...initial.warnings]) warn(warning);
  const inputs: AnalysisInputs = {
    ...initial.inputs,
    importTrials: await tryImports?.(initial.analysis, initial.inputs),
  };
  const analysis = inputs.importTrials?.size ? rerunRules(initial.analysis, inputs) : initial.analysis;

  const resolver = openResolver(inputs, flags.offline ?? false, listener.progress());
  const sharesConfiguration = environmentNames(project.settings).length > 1;
  // A decision may name an address of the state, or of any plan that is given to `build`.
  const knownAddresses = (state?.instances ?? []).map(({ address }) => address);
  const build: RepairPlanner["build"] = (plan, analysisToUse = analysis) => {
    for (const { address } of plan?.changes ?? []) knownAddresses.push(address);
    return buildRepair({ state, analysis: analysisToUse, plan, inputs, runner, sharesConfiguration }, resolver, choose);
  };
  try {
    return await work({ inputs, analysis, build });
  } finally {
    resolver.close();
    if (state) for (const warning of unusedDecisionWarnings(project.environment, knownAddresses)) warn(warning);
  }
}

/** Runs the rules again on the same cases, now that `inputs` has the results of the trial imports. */
function rerunRules(analysis: Analysis, inputs: AnalysisInputs): Analysis {
  const cases = analysis.results.map((verdict) => verdict.case);
  return { ...analysis, results: runRulesOnCases(cases, inputs) };
}

/** Reads the Terraform plan that --from-plan names, or returns undefined if the flag is not given. */
export async function readGivenPlan(
  path: string | undefined,
  { root, settings }: Project,
  { warn }: Listener,
): Promise<Plan | undefined> {
  if (path === undefined) return undefined;
  const { readPlan } = await import("../terraform-plan/read-plan.js");
  const plan = await readPlan(path, { terraform: { command: settings.terraform, cwd: root }, allowText: true });
  if (plan.errored)
    warn("That plan ended in errors, so it may not show all that would be created. Plan again once they are fixed.");
  return withLocalValues(plan, root);
}

/**
 * A plan file leaves out `locals`, so it cannot say where `zone_id = local.zone` comes from. If a resource to be
 * created has such an unknown ID, this lets the plan's `sourceOf` read the configuration in `root`, if there is one.
 */
async function withLocalValues(plan: Plan, root: string): Promise<Plan> {
  const createsWithUnknownId = ({ action, unknown }: Change): boolean =>
    action === "create" && unknown.some((path) => /[_.]id$/.test(patternOf(path)));
  if (!plan.changes.some(createsWithUnknownId)) return plan;
  const { readConfiguration } = await import("../configuration/read-configuration.js");
  const configurationInRoot = await readConfiguration(root).catch((error: unknown) => {
    if (error instanceof UserError) return undefined;
    throw error;
  });
  const sourceOf: Plan["sourceOf"] = (change, attribute, configuration) =>
    plan.sourceOf(change, attribute, configuration ?? configurationInRoot);
  return { ...plan, sourceOf };
}
