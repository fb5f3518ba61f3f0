import { resolve } from "node:path";
import { openPlaybook } from "../analysis/open-inputs.js";
import { hiddenTexts } from "../playbook/secrets.js";
import type { Environment } from "../settings/environment.js";
import { loadSettings } from "../settings/load-settings.js";
import type { Settings } from "../settings/settings.js";
import { unitModule } from "../terraform/terragrunt.js";
import { chooseEnvironment } from "../workspace/choose-environment.js";
import { inWorkspace, type Place, terraformFor, Workspace } from "../workspace/workspace.js";
import { choosePack } from "./choose-pack.js";
import type { EnvOptions } from "./options.js";

/** These only read the configuration. An edit in Terragrunt's cache would be lost. */
const READS_CONFIGURATION = new Set(["pull", "analyse", "plan"]);

/** Runs a command in the locked workspace of the environment that the user is really in. */
export async function withWorkspace<Result>(
  command: string,
  { env, config: root = ".", for: source }: EnvOptions & { config?: string; for?: string },
  work: (workspace: Workspace) => Promise<Result>,
): Promise<Result> {
  const settings = await loadSettings(root);
  const environment = await chooseEnvironment(root, settings, env);
  const place = await workspacePlace(root, settings, environment, source);
  return inWorkspace(READS_CONFIGURATION.has(command) ? await withUnitModule(place) : place, command, work);
}

/** That workspace without its lock, for reading only. */
export async function lookAtWorkspace({
  env,
  config: root = ".",
  for: source,
}: EnvOptions & { config?: string; for?: string }): Promise<Workspace> {
  const settings = await loadSettings(root);
  return Workspace.look(await workspacePlace(root, settings, await chooseEnvironment(root, settings, env), source));
}

/** A Terragrunt unit's configuration is whole only in Terragrunt's cache, with its source and its generated files. */
async function withUnitModule(place: Place): Promise<Place> {
  const { root, environment, settings } = place;
  const module = await unitModule(environment.runner.terraform, root, terraformFor(environment, root));
  const playbooks = settings.playbooks?.map((path) => resolve(root, path));
  return module === undefined ? place : { ...place, module, settings: { ...settings, playbooks } };
}

/** A workspace stays with the provider that its repair was planned for, until --for names another or it is pulled again. */
export async function workspacePlace(
  root: string,
  settings: Settings,
  environment: Environment,
  source?: string,
): Promise<Place> {
  const { record } = await Workspace.look({ root, environment, ...choosePack(settings) });
  return { root: environment.root ?? root, environment, ...choosePack(settings, source ?? record.round?.provider) };
}

/** What to mask in Terraform's output. */
export async function secretsIn(workspace: Workspace): Promise<string[]> {
  return hiddenTexts((await workspace.readPulled()).instances, await openPlaybook(workspace));
}
