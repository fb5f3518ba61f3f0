// The CLI opens a session for each command that works in .tfmend/ENV/, and runs the command's steps through it. For
// `tfmend verify --env prod`, `Session.open` checks that the user really is in prod. `runStep("verify", ...)` then
// reads tfmend.yaml, locks the workspace .tfmend/prod/, and calls the step.
import { resolve } from "node:path";
import { UserError } from "../base/user-error.js";
import type { Pack } from "../pack/pack.js";
import { type Environment, environmentFromSettings } from "../settings/environment.js";
import { loadSettings } from "../settings/load-settings.js";
import type { Settings } from "../settings/settings.js";
import { terragruntWorkingFolder } from "../terraform/terragrunt.js";
import { chooseEnvironment } from "../workspace/choose-environment.js";
import { StepOrderError } from "../workspace/step-order-error.js";
import { withLockedWorkspace } from "../workspace/with-locked-workspace.js";
import { type Project, terraformFor, Workspace } from "../workspace/workspace.js";
import type { EnvironmentFlags } from "./flags.js";
import { nextStep, nextStepAsSentence } from "./next-step.js";

/**
 * Returns the pack (all that tfmend knows of one provider) for a command, and the settings as they apply to that
 * provider. `providerSource`, such as "hashicorp/helm", takes the place of the provider in tfmend.yaml, as --for does.
 * The CLI supplies this function, because only the CLI may import a pack.
 */
export type ChoosePack = (settings: Settings, providerSource?: string) => { pack: Pack; settings: Settings };

/**
 * These steps read the configuration without editing it, so they can use the module in Terragrunt's cache.
 * `fix` cannot, because an edit in the cache would be lost.
 */
const STEPS_THAT_READ_TERRAGRUNT_CACHE = new Set(["pull", "analyse", "plan"]);

/**
 * One run of tfmend, which may take several steps, as `tfmend upgrade` does. The environment is detected once, when the
 * session opens. Each step then gets a freshly opened workspace.
 */
export class Session {
  private constructor(
    private readonly flags: EnvironmentFlags,
    private readonly choosePack: ChoosePack,
    /** The environment's name for `--env`, or undefined if tfmend.yaml names no environments. */
    readonly env: string | undefined,
  ) {}

  static async open(flags: EnvironmentFlags, choosePack: ChoosePack): Promise<Session> {
    const { config: root = ".", env } = flags;
    const { runner } = await chooseEnvironment(root, await loadSettings(root), env);
    return new Session(flags, choosePack, runner.environment);
  }

  /** Opens the workspace without taking its lock, for reading only. */
  async openReadOnly(): Promise<Workspace> {
    return Workspace.openReadOnly(await this.loadProject());
  }

  /** Runs one step with the workspace locked. If another step must come first, the error's help names that step. */
  async runStep<Result>(step: string, work: (workspace: Workspace) => Promise<Result>): Promise<Result> {
    let project = await this.loadProject();
    if (STEPS_THAT_READ_TERRAGRUNT_CACHE.has(step)) project = await withTerragruntModule(project);
    return withLockedWorkspace(project, step, (workspace) =>
      work(workspace).catch(async (error: unknown) => {
        if (!(error instanceof StepOrderError)) throw error;
        const help = [nextStepAsSentence(await nextStep(workspace)), error.help].filter(Boolean).join(" ");
        throw new UserError(error.code, error.message, { help });
      }),
    );
  }

  /** Reads tfmend.yaml again on each call, because an earlier step may have added to it. */
  private async loadProject(): Promise<Project> {
    const { config: root = ".", for: providerSource } = this.flags;
    const settings = await loadSettings(root);
    const environment = environmentFromSettings(settings, this.env);
    return projectForEnvironment({ root, settings, environment }, this.choosePack, providerSource);
  }
}

/**
 * Returns the project of an environment: its root module, its settings and the pack of its provider. That provider is
 * the one that --for names (`providerSource`). Without --for, it is the one that the repair of the pulled state was
 * planned for, and otherwise the one in tfmend.yaml.
 */
export async function projectForEnvironment(
  { root, settings, environment }: { root: string; settings: Settings; environment: Environment },
  choosePack: ChoosePack,
  providerSource?: string,
): Promise<Project> {
  // The workspace is opened only to read which provider the repair was planned for, so any pack will do.
  const workspace = await Workspace.openReadOnly({ root, environment, ...choosePack(settings) });
  const source = providerSource ?? workspace.progressIfPulled?.provider;
  return { root: environment.root ?? root, environment, ...choosePack(settings, source) };
}

/**
 * Points a Terragrunt unit's project at the module in Terragrunt's cache. Only there is the configuration complete,
 * with the unit's source and its generated files. Any other project is returned unchanged.
 */
async function withTerragruntModule(project: Project): Promise<Project> {
  const { root, environment, settings } = project;
  const terragruntModule = await terragruntWorkingFolder(
    environment.runner.terraform,
    root,
    terraformFor(environment, root),
  );
  if (terragruntModule === undefined) return project;
  // The paths under `playbooks` in tfmend.yaml are relative to the unit, and would otherwise be looked for in the
  // cache.
  const playbooks = settings.playbooks?.map((path) => resolve(root, path));
  return { ...project, terragruntModule, settings: { ...settings, playbooks } };
}
