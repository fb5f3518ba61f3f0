import { existsSync } from "node:fs";
import { UserError } from "../../base/user-error.js";
import { writeAtomic } from "../../base/write-atomic.js";
import { environmentNames } from "../../settings/environment.js";
import { loadSettings, settingsPath } from "../../settings/load-settings.js";
import { chooseEnvironment } from "../../workspace/choose-environment.js";
import { proposeSettings } from "../../workspace/propose-settings.js";
import { HOME } from "../../workspace/workspace.js";
import { wrap } from "../layout.js";
import type { UpgradeOptions } from "../options.js";
import { ask, askYes } from "../prompts.js";
import { isInteractive, print } from "../terminal.js";
import { type Stop, thenResume } from "./step.js";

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

/** The name for `--env`. A person is asked only where nothing tells the environments apart. */
export async function settleEnvironment(asked: string | undefined): Promise<string | undefined> {
  const settings = await loadSettings(".");
  try {
    return (await chooseEnvironment(".", settings, asked)).runner.environment;
  } catch (error) {
    const isOpenQuestion = error instanceof UserError && error.code === "which-environment";
    if (!isOpenQuestion || !isInteractive()) throw error;
    const choices = environmentNames(settings);
    return ask<string>({ type: "select", message: "Which environment is this folder initialised for?", choices });
  }
}
