// What `tfmend upgrade` does before its first step. On the first run in a folder, it may propose a tfmend.yaml that
// names the environments, such as test and prod. On every run, it finds out which environment the user is in.
import { existsSync } from "node:fs";
import { writeAtomic } from "../../base/files/write-atomic.js";
import { UserError } from "../../base/user-error.js";
import { Session } from "../../flow/session.js";
import { environmentNames } from "../../settings/environment.js";
import { loadSettings, settingsPath } from "../../settings/load-settings.js";
import { proposeSettings } from "../../workspace/propose-settings.js";
import { TFMEND_FOLDER } from "../../workspace/workspace.js";
import { openSession } from "../open-project.js";
import type { UpgradeOptions } from "../options.js";
import { wrap } from "../terminal/layout.js";
import { isInteractive, print } from "../terminal/output.js";
import { ask, askYesNo } from "../terminal/prompts.js";
import { formatStopMessage, type StopMessage } from "./upgrade-context.js";

/**
 * Offers to write a tfmend.yaml, if the folder has neither that file nor a .tfmend/ from an earlier run. Returns what
 * the user must do first, or undefined if the upgrade can go on.
 */
export async function offerSettingsFile(options: UpgradeOptions): Promise<StopMessage | undefined> {
  // This throws if there is a misnamed settings file, which a new tfmend.yaml would hide.
  await loadSettings(".");
  const path = await settingsPath(".");
  if (existsSync(path) || existsSync(TFMEND_FOLDER)) return undefined;
  const proposal = await proposeSettings(".");
  if (proposal === undefined) return undefined;

  print(wrap(`There is no ${path}. This one fits the files and Terraform workspaces here:`), "", proposal);
  if (!isInteractive()) return formatStopMessage(options, `check that, save it as ${path}, and run`);
  if (await askYesNo(`Write ${path}?`)) {
    await writeAtomic(path, proposal, 0o644);
    return undefined;
  }
  if (await askYesNo("Go on without one, as a single environment with no variable file?")) return undefined;
  return formatStopMessage(options, `write a ${path} of your own, and run`);
}

/**
 * Opens the session, which runs the steps for one environment. If tfmend cannot detect the environment, asks the user.
 */
export async function openSessionOrAsk(options: UpgradeOptions): Promise<Session> {
  try {
    return await openSession(options);
  } catch (error) {
    const isEnvironmentUnknown = error instanceof UserError && error.code === "which-environment";
    if (!isEnvironmentUnknown || !isInteractive()) throw error;
    const choices = environmentNames(await loadSettings("."));
    const env = await ask<string>({
      type: "select",
      message: "Which environment is this folder initialised for?",
      choices,
    });
    return openSession({ ...options, env });
  }
}
