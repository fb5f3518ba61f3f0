import { existsSync } from "node:fs";
import { writeAtomic } from "../../base/files/write-atomic.js";
import { UserError } from "../../base/user-error.js";
import { Session } from "../../flow/session.js";
import { environmentNames } from "../../settings/environment.js";
import { loadSettings, settingsPath } from "../../settings/load-settings.js";
import { proposeSettings } from "../../workspace/propose-settings.js";
import { HOME } from "../../workspace/workspace.js";
import { openSession } from "../open-place.js";
import type { UpgradeOptions } from "../options.js";
import { wrap } from "../terminal/layout.js";
import { isInteractive, print } from "../terminal/output.js";
import { ask, askYesNo } from "../terminal/prompts.js";
import { formatStopMessage, type StopMessage } from "./upgrade-context.js";

/** Offers a tfmend.yaml to a folder that has none, and has not been worked in without one. */
export async function offerSettingsFile(options: UpgradeOptions): Promise<StopMessage> {
  // It refuses a misnamed file, which a new one would hide.
  await loadSettings(".");
  const path = await settingsPath(".");
  if (existsSync(path) || existsSync(HOME)) return undefined;
  const proposal = await proposeSettings(".");
  if (proposal === undefined) return undefined;

  print(wrap(`There is no ${path}. This one fits the files and workspaces here:`), "", proposal);
  if (!isInteractive()) return formatStopMessage(options, `check that, save it as ${path}, and run`);
  if (await askYesNo(`Write ${path}?`)) {
    await writeAtomic(path, proposal, 0o644);
    return undefined;
  }
  const goesOn = await askYesNo("Go on without one, as a single environment with no variable file?");
  return goesOn ? undefined : formatStopMessage(options, `write a ${path} of your own, and run`);
}

/** A person is asked only where nothing tells the environments apart. */
export async function openSessionOrAsk(options: UpgradeOptions): Promise<Session> {
  try {
    return await openSession(options);
  } catch (error) {
    const isOpenQuestion = error instanceof UserError && error.code === "which-environment";
    if (!isOpenQuestion || !isInteractive()) throw error;
    const choices = environmentNames(await loadSettings("."));
    const env = await ask<string>({
      type: "select",
      message: "Which environment is this folder initialised for?",
      choices,
    });
    return openSession({ ...options, env });
  }
}
