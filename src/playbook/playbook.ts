import { isEmpty, type JsonObject } from "../base/json.js";
import { remember } from "../base/remember.js";
import { holds } from "./condition.js";
import type { Entries } from "./entries.js";
import { GENERAL_PATCHES } from "./general-patches.js";
import type { Pack } from "./pack.js";
import { Conversion } from "./schema/fix-schema.js";
import type { Entry, Fault, Patch, PlaybookFile } from "./schema/playbook-schema.js";

export type Successor = NonNullable<Entry["successors"]>[number];
export type Removed = NonNullable<Entry["removed"]>;

/** All that is known of one provider: its pack, and the playbooks that were loaded for it. */
export interface Playbook extends Entries {
  readonly pack: Pack;
  /** The type's own candidates, then the general ones. */
  patches(type: string): readonly Patch[];
  readonly faults: readonly Fault[];
  readonly providerBlock: Conversion;
}

const UNKNOWN: Entry = {};

/** Later files override earlier ones key by key, and their general patches replace those of the same id. */
export function combinePlaybooks(pack: Pack, files: readonly PlaybookFile[]): Playbook {
  const entries = new Map<string, Entry>();
  const general = new Map<string, Patch>();
  const override = (type: string, keys: Entry): void => {
    // A type is either succeeded or removed, so saying one takes back the other.
    const takenBack = keys.successors ? { removed: undefined } : {};
    const before = entries.get(type);
    entries.set(type, { ...before, ...(before?.removed?.when ? {} : takenBack), ...keys });
  };
  for (const file of files) {
    for (const [type, keys] of Object.entries(file.types)) {
      override(type, keys);
      const { formerly, aliases, ...all } = entries.get(type) ?? UNKNOWN;
      const shared = (name: string): Entry =>
        entries.has(name) ? { ...keys, formerly: undefined, aliases: undefined } : all;
      for (const name of aliases ?? []) override(name, shared(name));
      for (const name of formerly ?? []) override(name, { successors: [{ type }], ...shared(name) });
    }
    for (const patch of file.patches) general.set(patch.id, patch);
  }
  const fallbacks = pack.playbooks.length > 0 ? [] : GENERAL_PATCHES.filter(({ id }) => !general.has(id));
  const merged = remember((type: string) => remember((next: string): Entry => ({ ...entry(next), ...entry(type) })));
  const entry = (type: string, successor = type): Entry =>
    successor === type ? (entries.get(type) ?? UNKNOWN) : merged(type)(successor);
  return {
    pack,
    types: [...entries.keys()],
    entry,
    patches: (type) => [...(entry(type).patches ?? []), ...general.values(), ...fallbacks],
    faults: files.flatMap(({ faults }) => faults),
    dataSources: Object.fromEntries(files.flatMap(({ dataSources }) => Object.entries(dataSources))),
    providerBlock: files.findLast(({ provider }) => provider)?.provider ?? {},
  };
}

/** The types that an instance becomes: the first successor that fits, and any that are needed alongside it. */
export function successorsOf(entry: Entry, attributes: JsonObject): Successor[] {
  const fitting = (entry.successors ?? []).filter(({ when }) => holds(when, attributes));
  return fitting.filter(({ alongside }, index) => index === 0 || alongside);
}

/** What the playbook says of an instance that has no resource of its own after the upgrade. */
export function removalOf(entry: Entry, attributes: JsonObject): Removed | undefined {
  return entry.removed && holds(entry.removed.when, attributes) ? entry.removed : undefined;
}

/** The attributes with their new names added. */
export function withNewNames(entry: Entry, attributes: JsonObject): JsonObject {
  const renamed = { ...attributes };
  for (const [old, name] of Object.entries(entry.renames ?? {})) {
    if (isEmpty(renamed[name]) && attributes[old] !== undefined) renamed[name] = attributes[old];
  }
  return renamed;
}
