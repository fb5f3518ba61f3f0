// Puts what a choice adds into the right sections of tfmend.yaml: at the top of the file, or under one environment.
import type { Section } from "../settings/edit-settings.js";
import { settingsPath } from "../settings/load-settings.js";
import type { Place } from "../workspace/workspace.js";
import type { Entries } from "./question.js";

/** Writes a choice's additions to tfmend.yaml. */
export async function recordEntries(project: Place, additions: Entries, isForEnvironment = false): Promise<void> {
  const { addEntries, editSettings } = await import("../settings/edit-settings.js");
  await editSettings(await settingsPath(project.root), (document) => {
    addEntries(document, assignToSections(project, additions, isForEnvironment));
  });
}

/** Returns a choice's additions as YAML, for the user to paste into tfmend.yaml. */
export async function entriesText(project: Place, additions: Entries, isForEnvironment = false): Promise<string> {
  const { entriesAsText } = await import("../settings/edit-settings.js");
  return entriesAsText(assignToSections(project, additions, isForEnvironment));
}

/**
 * Returns each kind of addition with its path in tfmend.yaml, such as ["environments", "prod", "accept"].
 *
 * `decisions`, `hold` and `omit` edit the configuration, so they go at the top if all environments share that
 * configuration. `keepLive` and `accept` are about live values, so they always go under this environment.
 */
function assignToSections({ settings, environment }: Place, additions: Entries, isForEnvironment: boolean): Section[] {
  const { environment: name } = environment.runner;
  const environmentPath = name === undefined ? [] : ["environments", name];
  // `settings.folder` is set only if the environments have folders of their own.
  const appliesToAllEnvironments = settings.folder === undefined && !isForEnvironment;
  const configurationPath = appliesToAllEnvironments ? [] : environmentPath;
  const parentPaths: [key: keyof Entries, parentPath: string[]][] = [
    ["modules", []],
    ["decisions", configurationPath],
    ["hold", configurationPath],
    ["omit", configurationPath],
    ["keepLive", environmentPath],
    ["accept", environmentPath],
  ];
  const sections: Section[] = [];
  for (const [key, parentPath] of parentPaths) {
    const content = additions[key];
    if (content) sections.push({ path: [...parentPath, key], content });
  }
  return sections;
}
