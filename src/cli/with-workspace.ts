import { openPlaybook } from "../analysis/open-inputs.js";
import { hiddenTexts } from "../playbook/secrets.js";
import { loadSettings } from "../settings/load-settings.js";
import { chooseEnvironment } from "../workspace/choose-environment.js";
import { inWorkspace, type Workspace } from "../workspace/workspace.js";
import { choosePack } from "./choose-pack.js";
import type { EnvOptions } from "./options.js";

/** Runs a command in the locked workspace of the environment that the user is really in. */
export async function withWorkspace<Result>(
  command: string,
  { env, config: root = "." }: EnvOptions & { config?: string },
  work: (workspace: Workspace) => Promise<Result>,
): Promise<Result> {
  const settings = await loadSettings(root);
  const environment = await chooseEnvironment(root, settings, env);
  return inWorkspace({ root, settings, environment, pack: choosePack() }, command, work);
}

/** What to mask in Terraform's output. */
export async function secretsIn(workspace: Workspace): Promise<string[]> {
  return hiddenTexts((await workspace.readPulled()).instances, await openPlaybook(workspace));
}
