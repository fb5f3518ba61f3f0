// Records the user's answers in tfmend.yaml, and keeps the file's comments. If the user accepts a change in prod, for
// example, `addAcceptances` appends the last of these lines:
//
//   environments:
//     prod:
//       accept:
//         - { address: cloudflare_dns_record.www, change: ttl, reason: lowered for the cutover }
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
 * Edits a tfmend.yaml, or creates it if there is none. Nothing is written unless the result is valid. If a tfmend.yaml
 * further up names the folder of `requestedPath` as an environment's `dir`, that upper file is edited instead, because
 * a new file in the folder would take its place.
 */
export async function editSettings(requestedPath: string, edit: (document: Document) => void): Promise<void> {
  const path = basename(requestedPath) === SETTINGS_FILE ? await settingsPath(dirname(requestedPath)) : requestedPath;
  const bytes = existsSync(path) ? await readInput(path, "a settings file") : undefined;
  const text = bytes ? decodeText(bytes, path) : "version: 1\n";
  // The failsafe schema reads every scalar as a string, so an unquoted ID keeps its leading zeros.
  const document = parseDocument(text, { schema: "failsafe", customTags: ["null"], merge: true });
  edit(document);
  const edited = document.toString({ lineWidth: 0 });
  // This throws if the edit made the file invalid.
  parseSettings(edited, path);
  // A file with Windows line ends keeps them.
  const withLineEnds = bytes?.includes("\r\n") ? edited.replaceAll("\n", "\r\n") : edited;
  await writeAtomic(path, withLineEnds, bytes ? statSync(path).mode : 0o644);
}

/**
 * Creates each section along a path that is missing or is null, which is how YAML reads a section with nothing in it.
 * The last section is created as `emptyValue`, which is `[]` or `{}`, and the earlier sections as maps.
 */
function ensureSection(document: Document, path: readonly string[], emptyValue: object): void {
  for (const depth of path.keys()) {
    const prefix = path.slice(0, depth + 1);
    if (isCollection(document.getIn(prefix, true))) continue;
    document.setIn(prefix, document.createNode(depth === path.length - 1 ? emptyValue : {}));
  }
}

/** Something to add to one section of tfmend.yaml. */
export interface SettingsAddition {
  /** The keys that lead to the section, such as `["environments", "test", "accept"]`. */
  readonly path: readonly string[];
  /** An array of items to append to a list, or an object of keys to set in a map. */
  readonly content: object;
}

/**
 * Makes the additions to a parsed tfmend.yaml. Each new item is written on one line.
 *
 *   { path: ["decisions"], content: { "a.b": { action: "keep" } } }
 *   ->
 *   decisions:
 *     a.b: { action: keep }
 */
export function addToSettings(document: Document, additions: readonly SettingsAddition[]): void {
  for (const { path, content } of additions) {
    ensureSection(document, path, Array.isArray(content) ? [] : {});
    for (const [key, item] of Object.entries(content)) {
      const node = document.createNode(item, { flow: true });
      if (Array.isArray(content)) document.addIn(path, node);
      else document.setIn([...path, key], node);
    }
  }
}

/** Returns the additions as YAML, for the user to paste into tfmend.yaml. */
export function additionsAsYaml(additions: readonly SettingsAddition[]): string {
  const document = parseDocument("", { schema: "failsafe" });
  addToSettings(document, additions);
  return document.toString({ lineWidth: 0 }).trimEnd();
}

/** Returns the path of a section under an environment or, if there is no environment, at the top of the file. */
function sectionPath(environment: string | undefined, key: string): string[] {
  return environment === undefined ? [key] : ["environments", environment, key];
}

/** Adds decisions, by address, to the tfmend.yaml at `path`. Without an environment, they go at the top of the file. */
export function addDecisions(
  path: string,
  environment: string | undefined,
  decisions: ReadonlyMap<string, Decision>,
): Promise<void> {
  return editSettings(path, (document) => {
    addToSettings(document, [{ path: sectionPath(environment, "decisions"), content: Object.fromEntries(decisions) }]);
  });
}

/** Adds items under `accept`: changes that the user intends, and that `verify` should no longer block. */
export function addAcceptances(
  path: string,
  environment: string | undefined,
  acceptances: readonly Acceptance[],
): Promise<void> {
  return editSettings(path, (document) => {
    addToSettings(document, [{ path: sectionPath(environment, "accept"), content: acceptances }]);
  });
}

/**
 * Removes the items under `hold` that have these addresses, both at the top of the file and under the environment. A
 * hold records an `ignore_changes` that the user chose. The .tf files are not edited here.
 */
export function removeHolds(path: string, environment: string | undefined, holds: readonly Hold[]): Promise<void> {
  const isRemoved = (item: unknown): boolean =>
    isMap(item) && holds.some(({ address }) => address === item.get("address"));
  return editSettings(path, (document) => {
    for (const section of [sectionPath(undefined, "hold"), sectionPath(environment, "hold")]) {
      const list = document.getIn(section, true);
      if (!isSeq(list)) continue;
      list.items = list.items.filter((item) => !isRemoved(item));
      if (list.items.length === 0) document.deleteIn(section);
    }
  });
}
