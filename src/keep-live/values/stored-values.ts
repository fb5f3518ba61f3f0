// Reads an instance's values from its state entry, by the paths that the target provider uses for them.
import { isDeepStrictEqual } from "node:util";
import { type Json, leafValues, type Path, patternOf, textOf, valueAt } from "../../base/json.js";
import { checksumRemainder } from "../../convert/for-one-block.js";
import type { BlockInstance } from "../../fix-inputs/block-instance.js";
import type { TargetProvider } from "../../fix-inputs/target-provider.js";
import type { TypePlaybook } from "../../playbook-schema/playbook-schema.js";
import type { InstanceValue } from "./live-values.js";

/** Returns what the playbooks say of an instance's old type, completed by what they say of its new type. */
export function typePlaybookOf(target: TargetProvider, { address, instance }: BlockInstance): TypePlaybook {
  return target.playbook.forType(instance?.type ?? address.type, address.type);
}

/**
 * Returns the path in the state entry for a path of the target provider. v4 stores an object as a list of one, and some
 * names differ: `rule_settings.block_reason` is stored at `rule_settings[0].block_page_reason`.
 */
export function storedPath(target: TargetProvider, blockInstance: BlockInstance, path: Path): Path {
  const attributes = blockInstance.instance?.attributes;
  const isOldEntry = target.isFromOldProvider(blockInstance.instance);
  const renames = isOldEntry ? renamesOf(typePlaybookOf(target, blockInstance)) : [];

  const stored: (string | number)[] = [];
  for (const step of path) {
    const isListOfOne = typeof step === "string" && Array.isArray(valueAt(attributes, stored));
    if (isListOfOne) stored.push(0);
    const prefix = stored.length ? `${patternOf(stored)}.` : "";
    const rename = renames.find(({ from, to }) => to === step && from.replace(/[^.]+$/, "") === prefix);
    const isSetUnderNewName = Boolean(valueAt(attributes, [...stored, step]));
    stored.push(rename && !isSetUnderNewName ? rename.from.slice(prefix.length) : step);
  }
  return stored;
}

export function stateValueAt(target: TargetProvider, blockInstance: BlockInstance, path: Path): Json | undefined {
  return valueAt(blockInstance.instance?.attributes, storedPath(target, blockInstance, path));
}

/**
 * Returns the live value of the playbook's `scaled` attribute. For a Gateway rule with `precedence = 3`, v4 stored 3,
 * but sent 3000 plus a checksum of the rule's name.
 */
export function scaledValue(target: TargetProvider, blockInstance: BlockInstance): number | undefined {
  const { scaled } = typePlaybookOf(target, blockInstance);
  if (!scaled) return undefined;
  const attributes = blockInstance.instance?.attributes ?? {};
  const stored = attributes[scaled.attribute];
  if (typeof stored !== "number") return undefined;
  if (!target.isFromOldProvider(blockInstance.instance)) return stored;
  return stored * scaled.by + checksumRemainder(textOf(attributes[scaled.checksumOf]), scaled.by);
}

/**
 * Infers the live value of an instance that has no plan, from a `peer` that has one. For example, `prod` has not been
 * planned yet, but its state stores the same as that of `test`. So it has the live value that the plan of `test` shows.
 * Returns undefined if the states do not allow a conclusion.
 */
export function inferLiveValue(
  target: TargetProvider,
  blockInstance: BlockInstance,
  path: Path,
  peer: InstanceValue,
): Json | undefined {
  if (typePlaybookOf(target, blockInstance).scaled?.attribute === patternOf(path)) {
    const scaled = scaledValue(target, blockInstance);
    return scaled === scaledValue(target, peer.blockInstance) ? peer.value : scaled;
  }
  const place = findInState(target, peer, path);
  const stored = valueAt(blockInstance.instance?.attributes, place);
  const storedByPeer = valueAt(peer.blockInstance.instance?.attributes, place);
  if (isDeepStrictEqual(stored, storedByPeer)) return peer.value;
  // If the peer's state holds its live value, this state is taken to hold its own.
  return isDeepStrictEqual(storedByPeer, peer.value) ? (stored ?? null) : undefined;
}

/** Returns where a state entry keeps a live value, for a path whose structure may have changed between the releases. */
function findInState(target: TargetProvider, { blockInstance, value }: InstanceValue, path: Path): Path {
  const attributes = blockInstance.instance?.attributes;
  let place = storedPath(target, blockInstance, path);
  if (valueAt(attributes, place) !== undefined) return place;

  // Go up to the nearest place that the entry has, and look for the value inside. `true` or `false` proves nothing.
  while (place.length > 0 && valueAt(attributes, place) === undefined) place = place.slice(0, -1);
  const [only, second] = leafValues(valueAt(attributes, place), place).filter((leaf) => leaf.value === value);
  if (only && !second && typeof value !== "boolean") return only.path;
  return place.length > 0 ? place : path;
}

/**
 * Returns each old pattern with its new name, from the playbook's `renames` and from its `arguments` that have a `to`.
 */
function renamesOf({ renames = {}, arguments: rules = {} }: TypePlaybook): { from: string; to: string }[] {
  const all = Object.entries(renames).map(([from, to]) => ({ from, to }));
  for (const [from, { to }] of Object.entries(rules)) if (to) all.push({ from, to });
  return all;
}
