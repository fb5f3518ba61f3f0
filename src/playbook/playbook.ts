import { isEmpty, type JsonObject } from "../base/json.js";
import { remember } from "../base/remember.js";
import type { Pack } from "../pack/pack.js";
import { Conversion } from "../playbook-schema/fix-schema.js";
import type { Fault, Patch, PlaybookFile, TypePlaybook } from "../playbook-schema/playbook-schema.js";
import type { TypePlaybooks } from "../playbook-schema/type-playbooks.js";
import { holds } from "./condition.js";
import { GENERAL_PATCHES } from "./general-patches.js";

export type Successor = NonNullable<TypePlaybook["successors"]>[number];
export type Removed = NonNullable<TypePlaybook["removed"]>;

/** All that is known of one provider: its pack, and the playbooks that were loaded for it. */
export interface Playbook extends TypePlaybooks {
  readonly pack: Pack;
  /** The type's own candidates, then the general ones. */
  patches(type: string): readonly Patch[];
  readonly faults: readonly Fault[];
  readonly providerBlock: Conversion;
}

const UNKNOWN: TypePlaybook = {};

/** Later files override earlier ones key by key, and their general patches replace those of the same id. */
export function combinePlaybooks(pack: Pack, files: readonly PlaybookFile[]): Playbook {
  const entries = new Map<string, TypePlaybook>();
  const general = new Map<string, Patch>();
  const override = (type: string, keys: TypePlaybook): void => {
    // A type is either succeeded or removed, so saying one takes back the other.
    const takenBack = keys.successors ? { removed: undefined } : {};
    const before = entries.get(type);
    entries.set(type, { ...before, ...(before?.removed?.when ? {} : takenBack), ...keys });
  };
  for (const file of files) {
    for (const [type, keys] of Object.entries(file.types)) {
      override(type, keys);
      const { formerly, aliases, ...all } = entries.get(type) ?? UNKNOWN;
      const shared = (name: string): TypePlaybook =>
        entries.has(name) ? { ...keys, formerly: undefined, aliases: undefined } : all;
      for (const name of aliases ?? []) override(name, shared(name));
      for (const name of formerly ?? []) override(name, { successors: [{ type }], ...shared(name) });
    }
    for (const patch of file.patches) general.set(patch.id, patch);
  }
  const fallbacks = pack.playbooks.length > 0 ? [] : GENERAL_PATCHES.filter(({ id }) => !general.has(id));
  const merged = remember((type: string) =>
    remember((next: string): TypePlaybook => ({ ...entry(next), ...entry(type) })),
  );
  const entry = (type: string, successor = type): TypePlaybook =>
    successor === type ? (entries.get(type) ?? UNKNOWN) : merged(type)(successor);
  return {
    pack,
    types: [...entries.keys()],
    forType: entry,
    patches: (type) => [...(entry(type).patches ?? []), ...general.values(), ...fallbacks],
    faults: files.flatMap(({ faults }) => faults),
    dataSources: Object.fromEntries(files.flatMap(({ dataSources }) => Object.entries(dataSources))),
    providerBlock: files.findLast(({ provider }) => provider)?.provider ?? {},
  };
}

/** The types that an instance becomes: the first successor that fits, and any that are needed alongside it. */
export function successorsOf(typePlaybook: TypePlaybook, attributes: JsonObject): Successor[] {
  const fitting = (typePlaybook.successors ?? []).filter(({ when }) => holds(when, attributes));
  return fitting.filter(({ alongside }, index) => index === 0 || alongside);
}

/** What the playbook says of an instance that has no resource of its own after the upgrade. */
export function removalOf(typePlaybook: TypePlaybook, attributes: JsonObject): Removed | undefined {
  return typePlaybook.removed && holds(typePlaybook.removed.when, attributes) ? typePlaybook.removed : undefined;
}

/** The attributes with their new names added. */
export function withNewNames(typePlaybook: TypePlaybook, attributes: JsonObject): JsonObject {
  const renamed = { ...attributes };
  for (const [old, name] of Object.entries(typePlaybook.renames ?? {})) {
    if (isEmpty(renamed[name]) && attributes[old] !== undefined) renamed[name] = attributes[old];
  }
  return renamed;
}
