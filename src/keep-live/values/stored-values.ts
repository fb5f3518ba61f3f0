import { isDeepStrictEqual } from "node:util";
import { type Json, leaves, type Path, patternOf, textOf, valueAt } from "../../base/json.js";
import { remainderOf } from "../../convert/for-one-block.js";
import type { BlockInstance } from "../../fix-inputs/block-instance.js";
import type { TargetProvider } from "../../fix-inputs/target-provider.js";
import type { TypePlaybook } from "../../playbook-schema/playbook-schema.js";

export function entryOf(target: TargetProvider, { address, instance }: BlockInstance): TypePlaybook {
  return target.playbook.forType(instance?.type ?? address.type, address.type);
}

/** Where the state has what the new release has at `path`. The old release keeps an object in a list of one. */
export function storedPath(target: TargetProvider, blockInstance: BlockInstance, path: Path): Path {
  const attributes = blockInstance.instance?.attributes;
  const renames = target.isFromOldProvider(blockInstance.instance) ? renamesOf(entryOf(target, blockInstance)) : [];
  const stored: (string | number)[] = [];
  for (const step of path) {
    if (typeof step === "string" && Array.isArray(valueAt(attributes, stored))) stored.push(0);
    const prefix = stored.length ? `${patternOf(stored)}.` : "";
    const [old] = renames.find(([from, to]) => to === step && from.replace(/[^.]+$/, "") === prefix) ?? [];
    const isThere = Boolean(valueAt(attributes, [...stored, step]));
    stored.push(old === undefined || isThere ? step : old.slice(prefix.length));
  }
  return stored;
}

export function storedAt(target: TargetProvider, blockInstance: BlockInstance, path: Path): Json | undefined {
  return valueAt(blockInstance.instance?.attributes, storedPath(target, blockInstance, path));
}

/** The number that the API holds for the playbook's `scaled` attribute. */
export function scaledValue(target: TargetProvider, blockInstance: BlockInstance): number | undefined {
  const { scaled } = entryOf(target, blockInstance);
  const attributes = blockInstance.instance?.attributes ?? {};
  const stored = scaled && attributes[scaled.attribute];
  if (!scaled || typeof stored !== "number") return undefined;
  if (!target.isFromOldProvider(blockInstance.instance)) return stored;
  return stored * scaled.by + remainderOf(textOf(attributes[scaled.checksumOf]), scaled.by);
}

/**
 * The live value of an object that no plan shows, judged by how its state compares with that of a `peer` whose live
 * value is known. Undefined where the states differ in a way that does not tell.
 */
export function inferValue(
  target: TargetProvider,
  blockInstance: BlockInstance,
  path: Path,
  peer: BlockInstance,
  known: Json,
): Json | undefined {
  if (entryOf(target, blockInstance).scaled?.attribute === patternOf(path)) {
    const own = scaledValue(target, blockInstance);
    return own === scaledValue(target, peer) ? known : own;
  }
  const place = placeOf(target, peer, path, known);
  const [own, theirs] = [blockInstance, peer].map(({ instance }) => valueAt(instance?.attributes, place));
  if (isDeepStrictEqual(own, theirs)) return known;
  return isDeepStrictEqual(theirs, known) ? (own ?? null) : undefined;
}

/** Where a state holds a value: at its path, or else in the only place that has it, or else somewhere around its path. */
function placeOf(target: TargetProvider, blockInstance: BlockInstance, path: Path, value: Json): Path {
  const attributes = blockInstance.instance?.attributes;
  let place = storedPath(target, blockInstance, path);
  if (valueAt(attributes, place) !== undefined) return place;
  while (place.length > 0 && valueAt(attributes, place) === undefined) place = place.slice(0, -1);
  const [only, second] = leaves(valueAt(attributes, place), place).filter((leaf) => leaf.value === value);
  if (only && !second && typeof value !== "boolean") return only.path;
  return place.length > 0 ? place : path;
}

/** Each old pattern with its new name. */
function renamesOf({ renames = {}, arguments: moved = {} }: TypePlaybook): [string, string][] {
  return [
    ...Object.entries(renames),
    ...Object.entries(moved).flatMap(([from, { to }]): [string, string][] => (to ? [[from, to]] : [])),
  ];
}
