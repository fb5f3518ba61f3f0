// The part of `tfmend plan` that needs no .tfmend/ folder, and so also serves `tfmend plan STATE`. It analyses a state,
// looks up import IDs through the API, and builds the repair: the steps that remove, patch and import state entries. A
// caller typically builds twice: `build(undefined)` for a draft, and `build(plan)` once it has a Terraform plan of that
// draft's result.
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
import { analyseWithProvider, unusedDecisionWarnings } from "./analyse.js";

export interface RepairPlanner {
  /** What the state was analysed with, such as the playbooks and the target release. */
  readonly inputs: AnalysisInputs;
  readonly analysis: Analysis;
  /**
   * Builds the repair. Given a Terraform plan, the repair also imports the existing objects that the plan would create.
   * A given `analysis` takes the place of the planner's own. This can be called several times, and repeats no lookup.
   */
  readonly build: (plan: Plan | undefined, analysis?: Analysis) => Promise<RepairFiles>;
}

export interface RepairPlannerContext {
  /** The state to repair. It is undefined for `tfmend plan --from-plan` alone. */
  readonly state: State | undefined;
  readonly project: Project;
  /** How the repair's scripts are to run Terraform. */
  readonly runner: Runner;
  readonly flags: PlanFlags;
  readonly listener: Listener;
  /** Whether the analysis takes the root module's blocks into account, such as its `moved` blocks. */
  readonly readsConfiguration: boolean;
  /**
   * Runs `terraform import` on a temporary state for each import that no lookup can confirm, and returns the results by
   * address. Without this function, no import is tried.
   */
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
  const firstPass = await analyseWithProvider(state, project, flags, readsConfiguration, listener);
  for (const warning of [...firstPass.analysis.warnings, ...firstPass.warnings]) warn(warning);
  const inputs: AnalysisInputs = {
    ...firstPass.inputs,
    importTrials: await tryImports?.(firstPass.analysis, firstPass.inputs),
  };
  const analysis = inputs.importTrials?.size ? rerunRules(firstPass.analysis, inputs) : firstPass.analysis;

  // The resolver makes the lookups, and keeps their results for every call of `build`.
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

/**
 * Runs the rules again, now that `inputs` has the results of the trial imports. The cases, which are all that the
 * analysis knows of each instance, stay the same.
 */
function rerunRules(analysis: Analysis, inputs: AnalysisInputs): Analysis {
  const cases = analysis.results.map((result) => result.case);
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
 * Returns a plan whose `sourceOf`, which says where an attribute's value comes from, can follow local values. A plan
 * file leaves out `locals`, so for `zone_id = local.zone` that takes the configuration in `root`. The configuration is
 * read only if a resource to be created has an ID that is known only after apply.
 */
async function withLocalValues(plan: Plan, root: string): Promise<Plan> {
  // The pattern matches a path such as `zone_id` or `account.id`, but not the resource's own `id`, which is always
  // unknown.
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
