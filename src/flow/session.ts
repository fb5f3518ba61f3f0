import { resolve } from "node:path";
import { UserError } from "../base/user-error.js";
import type { Pack } from "../pack/pack.js";
import { describeEnvironment, type Environment } from "../settings/environment.js";
import { loadSettings } from "../settings/load-settings.js";
import type { Settings } from "../settings/settings.js";
import { unitModule } from "../terraform/terragrunt.js";
import { chooseEnvironment } from "../workspace/choose-environment.js";
import { inWorkspace, OutOfTurn, type Place, terraformFor, Workspace } from "../workspace/workspace.js";
import type { EnvironmentFlags } from "./flags.js";
import { asSentence, nextStep } from "./next-step.js";

/** The provider that a command works on, and the settings as they hold for it. */
export type ChoosePack = (settings: Settings, asked?: string) => { pack: Pack; settings: Settings };

/** These only read the configuration. An edit in Terragrunt's cache would be lost. */
const READS_CONFIGURATION = new Set(["pull", "analyse", "plan"]);

/** One run of tfmend, in the environment that the user is really in. That is detected once, when it opens. */
export class Session {
  private constructor(
    private readonly choices: EnvironmentFlags,
    private readonly choosePack: ChoosePack,
    /** Its name for `--env`. Undefined where tfmend.yaml names none. */
    readonly env: string | undefined,
  ) {}

  static async open(choices: EnvironmentFlags, choosePack: ChoosePack): Promise<Session> {
    const { config: root = ".", env } = choices;
    const { runner } = await chooseEnvironment(root, await loadSettings(root), env);
    return new Session(choices, choosePack, runner.environment);
  }

  /** The workspace without its lock, for reading only. */
  async look(): Promise<Workspace> {
    return Workspace.look(await this.place());
  }

  /** Does one step's work under the lock. A step that is out of turn is refused with the one whose turn it is. */
  async locked<Result>(step: string, work: (workspace: Workspace) => Promise<Result>): Promise<Result> {
    const place = await this.place();
    return inWorkspace(READS_CONFIGURATION.has(step) ? await withUnitModule(place) : place, step, (workspace) =>
      work(workspace).catch(async (error: unknown) => {
        if (!(error instanceof OutOfTurn)) throw error;
        const help = [asSentence(await nextStep(workspace)), error.help].filter(Boolean).join(" ");
        throw new UserError(error.code, error.message, { help });
      }),
    );
  }

  /** tfmend.yaml is read afresh, since a step may have added to it. */
  private async place(): Promise<Place> {
    const { config: root = ".", for: source } = this.choices;
    const settings = await loadSettings(root);
    return workspacePlace(
      { root, settings, environment: describeEnvironment(settings, this.env) },
      this.choosePack,
      source,
    );
  }
}

/** A workspace stays with the provider that its repair was planned for, until --for names another or it is pulled again. */
export async function workspacePlace(
  { root, settings, environment }: { root: string; settings: Settings; environment: Environment },
  choosePack: ChoosePack,
  source?: string,
): Promise<Place> {
  const { record } = await Workspace.look({ root, environment, ...choosePack(settings) });
  return { root: environment.root ?? root, environment, ...choosePack(settings, source ?? record.round?.provider) };
}

/** A Terragrunt unit's configuration is whole only in Terragrunt's cache, with its source and its generated files. */
async function withUnitModule(place: Place): Promise<Place> {
  const { root, environment, settings } = place;
  const module = await unitModule(environment.runner.terraform, root, terraformFor(environment, root));
  const playbooks = settings.playbooks?.map((path) => resolve(root, path));
  return module === undefined ? place : { ...place, module, settings: { ...settings, playbooks } };
}
