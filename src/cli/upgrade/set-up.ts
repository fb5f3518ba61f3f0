import { existsSync } from "node:fs";
import { UserError } from "../../base/user-error.js";
import { writeAtomic } from "../../base/files/write-atomic.js";
import { Session } from "../../flow/session.js";
import { environmentNames } from "../../settings/environment.js";
import { loadSettings, settingsPath } from "../../settings/load-settings.js";
import { proposeSettings } from "../../workspace/propose-settings.js";
import { HOME } from "../../workspace/workspace.js";
import { wrap } from "../layout.js";
import { openSession } from "../open-place.js";
import type { UpgradeOptions } from "../options.js";
import { ask, askYes } from "../prompts.js";
import { isInteractive, print } from "../terminal.js";
import { type Stop, thenResume } from "./walk.js";

/** Offers a tfmend.yaml to a folder that has none, and has not been worked in without one. */
export async function offerSettings(options: UpgradeOptions): Promise<Stop> {
  // It refuses a misnamed file, which a new one would hide.
  await loadSettings(".");
  const path = await settingsPath(".");
  if (existsSync(path) || existsSync(HOME)) return undefined;
  const proposal = await proposeSettings(".");
  if (proposal === undefined) return undefined;

  print(wrap(`There is no ${path}. This one fits the files and workspaces here:`), "", proposal);
  if (!isInteractive()) return thenResume(options, `check that, save it as ${path}, and run`);
  if (await askYes(`Write ${path}?`)) {
    await writeAtomic(path, proposal, 0o644);
    return undefined;
  }
  const goesOn = await askYes("Go on without one, as a single environment with no variable file?");
  return goesOn ? undefined : thenResume(options, `write a ${path} of your own, and run`);
}

/** A person is asked only where nothing tells the environments apart. */
export async function sessionFor(options: UpgradeOptions): Promise<Session> {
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
