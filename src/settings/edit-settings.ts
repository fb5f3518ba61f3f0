import { existsSync, statSync } from "node:fs";
import { basename, dirname } from "node:path";
import { type Document, isCollection, parseDocument } from "yaml";
import { decodeText } from "../base/files/decode-text.js";
import { readInput } from "../base/files/read-input.js";
import { writeAtomic } from "../base/files/write-atomic.js";
import { SETTINGS_FILE, settingsPath } from "./load-settings.js";
import { parseSettings } from "./parse-settings.js";
import type { Acceptance, Decision } from "./settings.js";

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

/** Records decisions by address: an environment's own, or without one the file's. */
export function addDecisions(
  path: string,
  environment: string | undefined,
  decisions: ReadonlyMap<string, Decision>,
): Promise<void> {
  const section = environment === undefined ? ["decisions"] : ["environments", environment, "decisions"];
  return editSettings(path, (document) => {
    openSection(document, section, {});
    for (const [address, decision] of decisions)
      document.setIn([...section, address], document.createNode(decision, { flow: true }));
  });
}

/** Adds entries under `accept`: an environment's own, or without one the file's. */
export function addAcceptances(
  path: string,
  environment: string | undefined,
  entries: readonly Acceptance[],
): Promise<void> {
  const section = environment === undefined ? ["accept"] : ["environments", environment, "accept"];
  return editSettings(path, (document) => {
    openSection(document, section, []);
    for (const entry of entries) document.addIn(section, document.createNode(entry, { flow: true }));
  });
}
