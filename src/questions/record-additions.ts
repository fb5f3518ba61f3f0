// Once the user has made a choice in `tfmend upgrade`, this file puts the choice's additions into the right sections of
// tfmend.yaml. In prod, for example, a new `hold` usually goes at the top of the file, and a new `accept` goes under
// `environments.prod`. Without a terminal to ask in, the same lines are printed for the user to paste.
import type { SettingsAddition } from "../settings/edit-settings.js";
import { settingsPath } from "../settings/load-settings.js";
import type { Project } from "../workspace/workspace.js";
import type { SettingsAdditions } from "./question.js";

/**
 * Writes a choice's additions to tfmend.yaml. `isForEnvironment` is true if they fit only this environment's state, as
 * a decision with an import ID does.
 */
export async function recordAdditions(
  project: Project,
  additions: SettingsAdditions,
  isForEnvironment = false,
): Promise<void> {
  const { addToSettings, editSettings } = await import("../settings/edit-settings.js");
  await editSettings(await settingsPath(project.root), (document) => {
    addToSettings(document, assignToSections(project, additions, isForEnvironment));
  });
}

/** Returns a choice's additions as YAML, for the user to paste into tfmend.yaml. */
export async function additionsToPaste(
  project: Project,
  additions: SettingsAdditions,
  isForEnvironment = false,
): Promise<string> {
  const { additionsAsYaml } = await import("../settings/edit-settings.js");
  return additionsAsYaml(assignToSections(project, additions, isForEnvironment));
}

/**
 * Returns each kind of addition with its path in tfmend.yaml, such as ["environments", "prod", "accept"].
 * - `modules` exists only at the top of the file.
 * - `decisions`, `hold` and `omit` edit the configuration. They go at the top if all environments share that
 *   configuration, unless `isForEnvironment` is true.
 * - `keepLive` and `accept` are about live values, so they always go under this environment.
 */
function assignToSections(
  { settings, environment }: Project,
  additions: SettingsAdditions,
  isForEnvironment: boolean,
): SettingsAddition[] {
  // The name is undefined if tfmend.yaml lists no environments. Everything then goes at the top.
  const environmentName = environment.runner.environment;
  const environmentPath = environmentName === undefined ? [] : ["environments", environmentName];
  // `settings.folder` is set only if the environments have folders of their own.
  const appliesToAllEnvironments = settings.folder === undefined && !isForEnvironment;
  const configurationPath = appliesToAllEnvironments ? [] : environmentPath;
  const parentPaths: [key: keyof SettingsAdditions, parentPath: string[]][] = [
    ["modules", []],
    ["decisions", configurationPath],
    ["hold", configurationPath],
    ["omit", configurationPath],
    ["keepLive", environmentPath],
    ["accept", environmentPath],
  ];
  const sections: SettingsAddition[] = [];
  for (const [key, parentPath] of parentPaths) {
    const content = additions[key];
    if (content) sections.push({ path: [...parentPath, key], content });
  }
  return sections;
}
