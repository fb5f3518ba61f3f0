import { existsSync } from "node:fs";
import type { EnvironmentFlags } from "../flow/flags.js";
import type { Session } from "../flow/session.js";
import { describeEnvironment } from "../settings/environment.js";
import { loadSettings, settingsPath } from "../settings/load-settings.js";
import type { Place } from "../workspace/workspace.js";
import { choosePack } from "./choose-pack.js";

/** Outside a workspace nobody's identity is checked: `--env` only picks that environment's settings. */
export async function loadPlace({ config, env, for: source }: EnvironmentFlags): Promise<Place> {
  const root = config ?? ".";
  const settings = await loadSettings(existsSync(await settingsPath(root)) ? root : ".");
  return { root, ...choosePack(settings, source), environment: describeEnvironment(settings, env) };
}

/** A command that is given its files never loads the workspace's code. */
export async function openSession(choices: EnvironmentFlags): Promise<Session> {
  return (await import("../flow/session.js")).Session.open(choices, choosePack);
}
