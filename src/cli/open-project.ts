// Finds the root module, settings, provider and environment that a command works on. A command that is given its
// files, as in `tfmend analyse pulled.tfstate`, calls `loadProject`. One that uses .tfmend/ENV/ calls `openSession`.
import { existsSync } from "node:fs";
import type { EnvironmentFlags } from "../flow/flags.js";
import type { Session } from "../flow/session.js";
import { environmentFromSettings } from "../settings/environment.js";
import { loadSettings, settingsPath } from "../settings/load-settings.js";
import type { Project } from "../workspace/workspace.js";
import { choosePack } from "./choose-pack.js";

/** Loads the settings for a command without a workspace. `--env` only picks settings: no identity is checked. */
export async function loadProject({ config, env, for: source }: EnvironmentFlags): Promise<Project> {
  const root = config ?? ".";
  const rootHasSettings = existsSync(await settingsPath(root));
  const settings = await loadSettings(rootHasSettings ? root : ".");
  return { root, ...choosePack(settings, source), environment: environmentFromSettings(settings, env) };
}

/** Opens a session on the workspace. The import is dynamic, so that a command without a workspace never loads it. */
export async function openSession(flags: EnvironmentFlags): Promise<Session> {
  return (await import("../flow/session.js")).Session.open(flags, choosePack);
}
