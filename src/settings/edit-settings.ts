import { existsSync, statSync } from "node:fs";
import { basename, dirname } from "node:path";
import { type Document, isCollection, isMap, isSeq, parseDocument } from "yaml";
import { decodeText } from "../base/files/decode-text.js";
import { readInput } from "../base/files/read-input.js";
import { writeAtomic } from "../base/files/write-atomic.js";
import { SETTINGS_FILE, settingsPath } from "./load-settings.js";
import { parseSettings } from "./parse-settings.js";
import type { Acceptance, Decision, Hold } from "./settings.js";

/**
 * Changes a tfmend.yaml, or starts one, and keeps its comments. Nothing is written unless the result is valid. Where a
 * file further up applies to that folder, it is the one that changes: a new one would hide it.
 */
export async function editSettings(asked: string, edit: (document: Document) => void): Promise<void> {
  const path = basename(asked) === SETTINGS_FILE ? await settingsPath(dirname(asked)) : asked;
  const bytes = existsSync(path) ? await readInput(path, "a settings file") : undefined;
  const text = bytes ? decodeText(bytes, path) : "version: 1\n";
  // As text, an unquoted ID keeps its leading zeros.
  const document = parseDocument(text, { schema: "failsafe", customTags: ["null"], merge: true });
  edit(document);
  const edited = document.toString({ lineWidth: 0 });
  parseSettings(edited, path);
  const withLineEnds = bytes?.includes("\r\n") ? edited.replaceAll("\n", "\r\n") : edited;
  await writeAtomic(path, withLineEnds, bytes ? statSync(path).mode : 0o644);
}

/** Makes sure of the sections on a path, of which the last is `empty` if it is new. An empty section reads as null. */
export function openSection(document: Document, path: readonly string[], empty: object): void {
  for (const depth of path.keys()) {
    const place = path.slice(0, depth + 1);
    if (isCollection(document.getIn(place, true))) continue;
    document.setIn(place, document.createNode(depth === path.length - 1 ? empty : {}));
  }
}

/** Entries for one section, such as `["environments", "test", "accept"]`: a list's items, or a map's. */
export interface Section {
  readonly path: readonly string[];
  readonly content: object;
}

export function addEntries(document: Document, sections: readonly Section[]): void {
  for (const { path, content } of sections) {
    openSection(document, path, Array.isArray(content) ? [] : {});
    for (const [key, entry] of Object.entries(content)) {
      const node = document.createNode(entry, { flow: true });
      if (Array.isArray(content)) document.addIn(path, node);
      else document.setIn([...path, key], node);
    }
  }
}

export function entriesAsText(sections: readonly Section[]): string {
  const document = parseDocument("", { schema: "failsafe" });
  addEntries(document, sections);
  return document.toString({ lineWidth: 0 }).trimEnd();
}

/** An environment's own section, or without one the file's. */
function sectionPath(environment: string | undefined, key: string): string[] {
  return environment === undefined ? [key] : ["environments", environment, key];
}

export function addDecisions(
  path: string,
  environment: string | undefined,
  decisions: ReadonlyMap<string, Decision>,
): Promise<void> {
  return editSettings(path, (document) => {
    addEntries(document, [{ path: sectionPath(environment, "decisions"), content: Object.fromEntries(decisions) }]);
  });
}

export function addAcceptances(
  path: string,
  environment: string | undefined,
  entries: readonly Acceptance[],
): Promise<void> {
  return editSettings(path, (document) => {
    addEntries(document, [{ path: sectionPath(environment, "accept"), content: entries }]);
  });
}

/** Takes the holds on these addresses out, of the file's own section and of the environment's. */
export function removeHolds(path: string, environment: string | undefined, holds: readonly Hold[]): Promise<void> {
  const isReleased = (item: unknown): boolean =>
    isMap(item) && holds.some(({ address }) => address === item.get("address"));
  return editSettings(path, (document) => {
    for (const section of [sectionPath(undefined, "hold"), sectionPath(environment, "hold")]) {
      const list = document.getIn(section, true);
      if (!isSeq(list)) continue;
      list.items = list.items.filter((item) => !isReleased(item));
      if (list.items.length === 0) document.deleteIn(section);
    }
  });
}
