// Finds the project that a command works on: its root module, tfmend.yaml, provider and environment. A command that is
// given its files, as in `tfmend analyse pulled.tfstate`, calls `loadProject`. A command that uses the workspace,
// .tfmend/ENV/, as `tfmend pull` does, calls `openSession`.
import { existsSync } from "node:fs";
import type { EnvironmentFlags } from "../flow/flags.js";
import type { Session } from "../flow/session.js";
import { environmentFromSettings } from "../settings/environment.js";
import { loadSettings, settingsPath } from "../settings/load-settings.js";
import type { Project } from "../workspace/workspace.js";
import { choosePack } from "./choose-pack.js";

/**
 * Loads the project for a command without a workspace. `--env prod` only picks the settings for prod. Nothing checks
 * that the user is really in prod, as `openSession` can by the AWS account, for example.
 */
export async function loadProject({ config, env, for: source }: EnvironmentFlags): Promise<Project> {
  const root = config ?? ".";
  // If the folder of --config has no tfmend.yaml, the settings come from the current folder.
  const rootHasSettings = existsSync(await settingsPath(root));
  const settings = await loadSettings(rootHasSettings ? root : ".");
  return { root, ...choosePack(settings, source), environment: environmentFromSettings(settings, env) };
}

/**
 * Detects the environment, and returns a session, which runs steps in that environment's workspace. The import is
 * dynamic, so that a command without a workspace never loads the session's code.
 */
export async function openSession(flags: EnvironmentFlags): Promise<Session> {
  return (await import("../flow/session.js")).Session.open(flags, choosePack);
}
