// Puts what a choice adds into the right sections of tfmend.yaml: at the top of the file, or under one environment.
import type { SettingsAddition } from "../settings/edit-settings.js";
import { settingsPath } from "../settings/load-settings.js";
import type { Project } from "../workspace/workspace.js";
import type { SettingsAdditions } from "./question.js";

/** Writes a choice's additions to tfmend.yaml. */
export async function recordAdditions(
  project: Project,
  additions: SettingsAdditions,
  isForEnvironment = false,
): Promise<void> {
  const { addToSettings: addEntries, editSettings } = await import("../settings/edit-settings.js");
  await editSettings(await settingsPath(project.root), (document) => {
    addEntries(document, assignToSections(project, additions, isForEnvironment));
  });
}

/** Returns a choice's additions as YAML, for the user to paste into tfmend.yaml. */
export async function additionsToPaste(
  project: Project,
  additions: SettingsAdditions,
  isForEnvironment = false,
): Promise<string> {
  const { additionsAsYaml: entriesAsText } = await import("../settings/edit-settings.js");
  return entriesAsText(assignToSections(project, additions, isForEnvironment));
}

/**
 * Returns each kind of addition with its path in tfmend.yaml, such as ["environments", "prod", "accept"].
 *
 * `decisions`, `hold` and `omit` edit the configuration, so they go at the top if all environments share that
 * configuration. `keepLive` and `accept` are about live values, so they always go under this environment.
 */
function assignToSections(
  { settings, environment }: Project,
  additions: SettingsAdditions,
  isForEnvironment: boolean,
): SettingsAddition[] {
  const { environment: name } = environment.runner;
  const environmentPath = name === undefined ? [] : ["environments", name];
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
