import { judgeCases } from "../analysis/analyse-state.js";
import type { Analysis, Inputs } from "../analysis/analysis.js";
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
import type { Place } from "../workspace/workspace.js";
import { analyseFor, idleDecisions } from "./analyse.js";

interface Planner {
  readonly inputs: Inputs;
  readonly analysis: Analysis;
  /** Can be called again with a plan. What was looked up is not asked for twice. */
  readonly build: (plan: Plan | undefined, analysis?: Analysis) => Promise<RepairFiles>;
}

interface Subject {
  readonly state: State | undefined;
  readonly place: Place;
  readonly runner: Runner;
  readonly options: PlanFlags;
  readonly listener: Listener;
  readonly readsConfiguration: boolean;
  /** Tries the imports that no lookup can confirm. */
  readonly tryImports?: ((analysis: Analysis, inputs: Inputs) => Promise<ReadonlyMap<string, ImportTrial>>) | undefined;
}

export async function withPlanner<Result>(
  { state, place, runner, options, listener, readsConfiguration, tryImports }: Subject,
  work: (planner: Planner) => Promise<Result>,
): Promise<Result> {
  const { offline = false } = options;
  const { warn, choose } = listener;
  const first = await analyseFor(state, place, options, readsConfiguration, listener);
  for (const warning of [...first.analysis.warnings, ...first.warnings]) warn(warning);
  const inputs = { ...first.inputs, importTrials: await tryImports?.(first.analysis, first.inputs) };
  const analysis = inputs.importTrials?.size ? withTrials(first.analysis, inputs) : first.analysis;

  const resolver = openResolver(inputs, offline, listener.progress());
  const sharesConfiguration = environmentNames(place.settings).length > 1;
  const addresses = (state?.instances ?? []).map(({ address }) => address);
  const build: Planner["build"] = (plan, chosen = analysis) => {
    for (const { address } of plan?.changes ?? []) addresses.push(address);
    return buildRepair({ state, analysis: chosen, plan, inputs, runner, sharesConfiguration }, resolver, choose);
  };
  try {
    return await work({ inputs, analysis, build });
  } finally {
    resolver.close();
    for (const warning of state ? idleDecisions(place.environment, addresses) : []) warn(warning);
  }
}

function withTrials(analysis: Analysis, inputs: Inputs): Analysis {
  return {
    ...analysis,
    verdicts: judgeCases(
      analysis.verdicts.map((verdict) => verdict.case),
      inputs,
    ),
  };
}

export async function readGivenPlan(
  path: string | undefined,
  { root, settings }: Place,
  { warn }: Listener,
): Promise<Plan | undefined> {
  if (path === undefined) return undefined;
  const { readPlan } = await import("../terraform-plan/read-plan.js");
  const plan = await readPlan(path, { terraform: { command: settings.terraform, cwd: root }, allowText: true });
  if (plan.errored)
    warn("That plan ended in errors, so it may not show all that would be created. Plan again once they are mended.");
  return withLocals(plan, root);
}

/** A plan leaves out local values. Where it needs them and its files are in `root`, they are read from there. */
async function withLocals(plan: Plan, root: string): Promise<Plan> {
  const lacksId = ({ action, unknown }: Change): boolean =>
    action === "create" && unknown.some((path) => /[_.]id$/.test(patternOf(path)));
  if (!plan.changes.some(lacksId)) return plan;
  const { readConfiguration } = await import("../configuration/read-configuration.js");
  const nearby = await readConfiguration(root).catch((error: unknown) => {
    if (error instanceof UserError) return undefined;
    throw error;
  });
  return { ...plan, sourceOf: (change, attribute, given) => plan.sourceOf(change, attribute, given ?? nearby) };
}
