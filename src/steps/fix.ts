// The step `tfmend fix`, which edits the .tf files for the target provider. Environments may share one configuration,
// so an edit for test must also be right for prod. This file therefore gathers three things for every environment: the
// pulled state, the Terraform plan of the last `verify`, and the user's answers in tfmend.yaml. `planFix` then works
// out the edits. Nothing is written here: `writeFix`, in modules.ts, does that.
import { isAbsolute, relative, resolve } from "node:path";
import type { AnalysisInputs } from "../analysis/analysis.js";
import { openInputs } from "../analysis/open-inputs.js";
import { formatList } from "../base/text/words.js";
import { UserError } from "../base/user-error.js";
import type { EnvironmentToFix } from "../fix/analyse-environment.js";
import { type Fix, planFix } from "../fix/plan-fix.js";
import type { ValidateOptions } from "../fix/validate.js";
import { type AssumedSettings, type FixFlags, withAssumedSettings } from "../flow/flags.js";
import type { Listener } from "../flow/listener.js";
import { environmentNames } from "../settings/environment.js";
import { readPlan } from "../terraform-plan/read-plan.js";
import { chooseCommand, terragruntCommand } from "../terraform/choose-command.js";
import { readTerragruntUnit } from "../terraform/terragrunt.js";
import { readLastPlan } from "../workspace/last-plan.js";
import { type Project, Workspace } from "../workspace/workspace.js";

/** Returns the edits that the configuration needs, using the state and the Terraform plan in .tfmend/ENV/. */
export async function computeWorkspaceFix(workspace: Workspace, flags: FixFlags, listener: Listener): Promise<Fix> {
  return computeFix(workspace, await readEnvironmentToFix(workspace), flags, listener);
}

/**
 * Returns the edits that the configuration needs. `currentEnvironment` has the state, the Terraform plan and the
 * answers of the environment that the command runs in. Those of the other environments are read here.
 */
export async function computeFix(
  project: Project,
  currentEnvironment: EnvironmentToFix,
  flags: FixFlags,
  listener: Listener,
): Promise<Fix> {
  const { pack } = project;
  // To try a choice, `upgrade` passes additions to tfmend.yaml in `flags`. They are treated as if the file had them.
  const settings = { ...project.settings, decisions: withAssumedSettings(project.settings, flags).decisions };
  const terraform = { command: settings.terraform, cwd: project.root };
  const givenPlan =
    flags.fromPlan === undefined ? undefined : await readPlan(flags.fromPlan, { terraform, allowText: false });
  const { otherEnvironments, unpulledNames } = await readOtherEnvironments(project, currentEnvironment);
  const cli = await project.cliRelease?.();
  const opened = await openInputs({ ...flags, pack, root: project.root, settings, readsConfiguration: false, cli });
  const { inputs } = opened;
  try {
    // For a Terragrunt unit, the folder to edit is the unit's `source`, and not the unit itself.
    const root = currentEnvironment.root ?? project.root;
    // --from-plan replaces the plan of the last `verify`, so what `verify` said of that plan's changes no longer
    // applies.
    const currentWithPlan: EnvironmentToFix = givenPlan
      ? { ...currentEnvironment, plan: givenPlan, assessedChanges: undefined }
      : currentEnvironment;
    const environments = [currentWithPlan, ...otherEnvironments];
    const fix = await planFix({
      root,
      from: flags.from,
      inputs,
      environments: environments.map((environment) => withAssumedAnswers(environment, flags)),
      areSomeEnvironmentsMissing: unpulledNames.length > 0,
      removedHolds: flags.removedHolds,
      terragruntUnit: currentEnvironment.terragruntUnit,
      validator: chooseValidator(project, inputs),
      progress: listener.progress(),
    });

    const warnings = [...opened.warnings, ...fix.warnings];
    if (!currentEnvironment.state && !givenPlan)
      warnings.push(
        "No state has been pulled, so these are only the edits that need none. Run `tfmend fix` again after `tfmend pull`.",
      );
    if (givenPlan?.errored)
      warnings.push("That plan ended in errors, so it may not show every value that would change.");
    const editsAnotherFolder = relative(flags.config ?? ".", root) !== "";
    if (fix.diff && editsAnotherFolder) warnings.push(`The paths start in ${relative(".", root)}.`);
    if (fix.diff && unpulledNames.length > 0)
      warnings.push(
        `The values were not compared with ${formatList(unpulledNames)}. Pull each first, or run \`tfmend fix\` there too.`,
      );
    return { ...fix, warnings };
  } finally {
    inputs.provider.close();
  }
}

function withAssumedAnswers(environment: EnvironmentToFix, assumed: AssumedSettings): EnvironmentToFix {
  const answers = withAssumedSettings({ ...environment.answers, decisions: environment.decisions }, assumed);
  return { ...environment, answers, decisions: answers.decisions };
}

/** Returns how to run `terraform validate` on the edited configuration or, as `lacking`, why that is not possible. */
function chooseValidator(
  { settings, root }: Project,
  { provider, target }: AnalysisInputs,
): ValidateOptions | { lacking: string } {
  if (provider.binary === undefined) return { lacking: `provider ${target} is not installed here` };
  const isTerragruntUnit = terragruntCommand(chooseCommand(settings.terraform, root), "run") !== undefined;
  if (isTerragruntUnit) return { lacking: "only Terragrunt can put the whole module together" };
  return { command: settings.terraform, binary: provider.binary };
}

/** Reads each other environment of tfmend.yaml that has been pulled, and returns the names of those that have not. */
async function readOtherEnvironments(
  project: Project,
  currentEnvironment: EnvironmentToFix,
): Promise<{ otherEnvironments: EnvironmentToFix[]; unpulledNames: string[] }> {
  const currentWorkspace = await Workspace.openReadOnly(project);
  const otherNames = environmentNames(project.settings).filter((name) => name !== project.environment.name);
  const otherEnvironments: EnvironmentToFix[] = [];
  const unpulledNames: string[] = [];
  for (const name of otherNames) {
    const workspace = await currentWorkspace.openOtherEnvironment(name);
    const lineage = workspace.progressIfPulled?.pulled.lineage;
    // `root` is undefined only for `tfmend fix STATE`. That state may be this other environment's, which must then not
    // be counted twice.
    const isGivenState = currentEnvironment.root === undefined && lineage === currentEnvironment.state?.lineage;
    if (lineage === undefined) unpulledNames.push(name);
    else if (!isGivenState) otherEnvironments.push(await readEnvironmentToFix(workspace));
  }
  return { otherEnvironments, unpulledNames };
}

async function readEnvironmentToFix(workspace: Workspace): Promise<EnvironmentToFix> {
  const { name, decisions, accept } = workspace.environment;
  const state = await workspace.readPulledIfAny();
  const unit = await readTerragruntUnit(workspace.environment.runner.terraform, workspace.root);
  const root = folderToEdit(workspace, unit?.source);
  const lastPlan = await readLastPlan(workspace);
  return {
    name,
    root,
    terragruntUnit: unit && { folder: workspace.root, generateLabels: unit.generates },
    answers: workspace.environment,
    state,
    decisions,
    accepted: accept,
    plan: lastPlan?.plan,
    assessedChanges: lastPlan?.assessedChanges,
  };
}

/**
 * Returns the folder in which the user edits the root module. For a Terragrunt unit that is its `source`, because an
 * edit in Terragrunt's cache would be lost.
 */
function folderToEdit({ root, environment }: Workspace, terragruntSource: string | undefined): string {
  if (!terragruntSource) return root;
  if (isAbsolute(terragruntSource) || terragruntSource.startsWith(".")) return resolve(root, terragruntSource);
  throw new UserError("remote-source", `The configuration of ${environment.name} comes from a remote source.`, {
    help: "`tfmend fix --write` offers to copy it into this repository. Or check it out, and run `tfmend fix STATE --config FOLDER` with the pulled state.",
  });
}
