import type { Section } from "../settings/edit-settings.js";
import { settingsPath } from "../settings/load-settings.js";
import type { Place } from "../workspace/workspace.js";
import type { Entries } from "./question.js";

/** Adds the entries of a choice to tfmend.yaml. */
export async function recordEntries(place: Place, entries: Entries, isForEnvironment = false): Promise<void> {
  const { addEntries, editSettings } = await import("../settings/edit-settings.js");
  await editSettings(await settingsPath(place.root), (document) => {
    addEntries(document, sectionsOf(place, entries, isForEnvironment));
  });
}

/** The same as text to paste. */
export async function entriesText(place: Place, entries: Entries, isForEnvironment = false): Promise<string> {
  const { entriesAsText } = await import("../settings/edit-settings.js");
  return entriesAsText(sectionsOf(place, entries, isForEnvironment));
}

/** What edits the configuration holds for every environment that runs it. What is about live values holds for this one alone. */
function sectionsOf({ settings, environment }: Place, entries: Entries, isForEnvironment: boolean): Section[] {
  const { environment: name } = environment.runner;
  const own = name === undefined ? [] : ["environments", name];
  const shared = settings.folder === undefined && !isForEnvironment ? [] : own;
  const places = { modules: [], decisions: shared, hold: shared, omit: shared, keepLive: own, accept: own };
  return Object.entries(places).flatMap(([key, path]) => {
    const content = entries[key as keyof Entries];
    return content ? [{ path: [...path, key], content }] : [];
  });
}
