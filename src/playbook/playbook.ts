// Combines a provider's playbook files into one `Playbook`, and answers what becomes of an instance in the upgrade. For
// example, dns.yaml gives `cloudflare_dns_record` the key `formerly: [cloudflare_record]`. So
// `forType("cloudflare_record")` has the same keys, and its successor is `cloudflare_dns_record`.
import { isEmpty, type JsonObject } from "../base/json.js";
import { memoize } from "../base/memoize.js";
import type { Pack } from "../pack/pack.js";
import { ConversionPlaybook } from "../playbook-schema/fix-schema.js";
import type { Patch, PlaybookFile, ReleaseFault, TypePlaybook } from "../playbook-schema/playbook-schema.js";
import type { TypePlaybooks } from "../playbook-schema/type-playbooks.js";
import { conditionHolds } from "./condition.js";
import { FALLBACK_PATCHES } from "./fallback-patches.js";

export type Successor = NonNullable<TypePlaybook["successors"]>[number];
export type TypeRemoval = NonNullable<TypePlaybook["removed"]>;

/** All that is known about one provider: its pack, and the playbooks that were loaded for it. */
export interface Playbook extends TypePlaybooks {
  readonly pack: Pack;
  /** Returns the patches to try on a state entry of this type: first the type's own, then those for every type. */
  patches(type: string): readonly Patch[];
  /** The known bugs of particular releases of the provider. */
  readonly faults: readonly ReleaseFault[];
  /** How to convert the `provider` block. */
  readonly providerBlock: ConversionPlaybook;
}

const EMPTY_TYPE_PLAYBOOK: TypePlaybook = {};

/**
 * If several files describe the same thing, the later file counts. A type is overridden key by key. A data source, the
 * `provider` block, and a top-level patch with the same `id` are replaced whole. The faults of all files are kept.
 */
export function combinePlaybooks(pack: Pack, files: readonly PlaybookFile[]): Playbook {
  const typePlaybooks = new Map<string, TypePlaybook>();
  const generalPatches = new Map<string, Patch>();
  for (const file of files) {
    for (const [type, keys] of Object.entries(file.types)) addType(typePlaybooks, type, keys);
    for (const patch of file.patches) generalPatches.set(patch.id, patch);
  }
  // A pack with playbooks brings its own patches for every type, so only a pack without playbooks needs these.
  const fallbackPatches = pack.playbooks.length > 0 ? [] : FALLBACK_PATCHES.filter(({ id }) => !generalPatches.has(id));

  const typePlaybookOf = (type: string): TypePlaybook => typePlaybooks.get(type) ?? EMPTY_TYPE_PLAYBOOK;
  const mergedWithSuccessor = memoize((type: string) =>
    memoize((successor: string): TypePlaybook => ({ ...typePlaybookOf(successor), ...typePlaybookOf(type) })),
  );
  return {
    pack,
    types: [...typePlaybooks.keys()],
    forType: (type, successor = type) =>
      successor === type ? typePlaybookOf(type) : mergedWithSuccessor(type)(successor),
    patches: (type) => [...(typePlaybookOf(type).patches ?? []), ...generalPatches.values(), ...fallbackPatches],
    faults: files.flatMap(({ faults }) => faults),
    dataSources: Object.fromEntries(files.flatMap(({ dataSources }) => Object.entries(dataSources))),
    providerBlock: files.findLast(({ provider }) => provider)?.provider ?? {},
  };
}

/** Adds what one file says about a type, under the type's own name and under each of its aliases and former names. */
function addType(typePlaybooks: Map<string, TypePlaybook>, type: string, keys: TypePlaybook): void {
  overrideKeys(typePlaybooks, type, keys);
  const { formerly, aliases, ...allKeys } = typePlaybooks.get(type) ?? EMPTY_TYPE_PLAYBOOK;
  // An alias or former name that is new gets all that is known about the type. A name that is known already gets only
  // this file's keys, so that it keeps its own values for the others.
  const keysFor = (name: string): TypePlaybook =>
    typePlaybooks.has(name) ? { ...keys, formerly: undefined, aliases: undefined } : allKeys;
  for (const name of aliases ?? []) overrideKeys(typePlaybooks, name, keysFor(name));
  for (const name of formerly ?? []) overrideKeys(typePlaybooks, name, { successors: [{ type }], ...keysFor(name) });
}

function overrideKeys(typePlaybooks: Map<string, TypePlaybook>, type: string, keys: TypePlaybook): void {
  const earlierKeys = typePlaybooks.get(type);
  // Giving a type successors cancels an earlier `removed`, unless that applies only to some instances.
  const cancelsRemoval = keys.successors && !earlierKeys?.removed?.when;
  const keptKeys = cancelsRemoval ? { ...earlierKeys, removed: undefined } : earlierKeys;
  typePlaybooks.set(type, { ...keptKeys, ...keys });
}

/**
 * Returns the types that an instance becomes: the first successor whose condition holds, and any later ones that hold
 * and have `alongside`. A `cloudflare_argo` with both `smart_routing` and `tiered_caching` has two successors.
 */
export function successorsOf(typePlaybook: TypePlaybook, attributes: JsonObject): Successor[] {
  const matching = (typePlaybook.successors ?? []).filter(({ when }) => conditionHolds(when, attributes));
  return matching.filter(({ alongside }, index) => index === 0 || alongside);
}

/** Returns the playbook's `removed` if the instance has no resource of its own after the upgrade, or else undefined. */
export function removalOf({ removed }: TypePlaybook, attributes: JsonObject): TypeRemoval | undefined {
  return removed && conditionHolds(removed.when, attributes) ? removed : undefined;
}

/**
 * Copies each attribute in the playbook's `renames` to its new name, unless the new name has a value already. The old
 * name stays too.
 *
 *   { zone: "example.com" }  ->  { zone: "example.com", name: "example.com" }
 */
export function withNewNames(typePlaybook: TypePlaybook, attributes: JsonObject): JsonObject {
  const result = { ...attributes };
  for (const [oldName, newName] of Object.entries(typePlaybook.renames ?? {})) {
    if (isEmpty(result[newName]) && attributes[oldName] !== undefined) result[newName] = attributes[oldName];
  }
  return result;
}
