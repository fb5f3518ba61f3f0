// Without a Terraform plan, `tfmend fix` must take an instance's live values from its state entry. v4 may have written
// that entry, so this file finds each value by the path that the target provider uses. For example, it reads
// `rule_settings.block_reason` from the entry's `rule_settings[0].block_page_reason`.
//
// A stored value is not always the live one. So this file also works out the numbers that v4 multiplied before sending
// them, and infers a live value from another environment that has a plan.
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
 * Returns the path in the state entry for a path of the target provider. v4 stores an object as a list of one element,
 * and some names differ.
 */
export function storedPath(target: TargetProvider, blockInstance: BlockInstance, path: Path): Path {
  const attributes = blockInstance.instance?.attributes;
  const isOldEntry = target.isFromOldProvider(blockInstance.instance);
  const renames = isOldEntry ? renamesOf(typePlaybookOf(target, blockInstance)) : [];

  const pathInEntry: (string | number)[] = [];
  for (const step of path) {
    const isListOfOne = typeof step === "string" && Array.isArray(valueAt(attributes, pathInEntry));
    if (isListOfOne) pathInEntry.push(0);
    // Only a rename in place is followed: its `from` is a whole path without indexes, and its `to` is one name.
    const prefix = pathInEntry.length ? `${patternOf(pathInEntry)}.` : "";
    const rename = renames.find(({ from, to }) => to === step && withoutLastName(from) === prefix);
    // The old type may have both names, as a DNS record has `value` and `content`.
    const isSetUnderNewName = Boolean(valueAt(attributes, [...pathInEntry, step]));
    pathInEntry.push(rename && !isSetUnderNewName ? rename.from.slice(prefix.length) : step);
  }
  return pathInEntry;
}

/** Turns `rule_settings.block_page_reason` into `rule_settings.`, and `value` into "". */
function withoutLastName(pattern: string): string {
  return pattern.replace(/[^.]+$/, "");
}

export function stateValueAt(target: TargetProvider, blockInstance: BlockInstance, path: Path): Json | undefined {
  return valueAt(blockInstance.instance?.attributes, storedPath(target, blockInstance, path));
}

/**
 * Returns the live value of the attribute that v4 multiplied (`scaled` in the playbook). For a Gateway rule with
 * `precedence = 3`, v4 stored 3, but sent 3000 plus a checksum of the rule's name. Returns undefined if the type has no
 * such attribute, or the entry has no number for it.
 */
export function scaledValue(target: TargetProvider, blockInstance: BlockInstance): number | undefined {
  const { scaled } = typePlaybookOf(target, blockInstance);
  if (!scaled) return undefined;
  const attributes = blockInstance.instance?.attributes ?? {};
  const storedNumber = attributes[scaled.attribute];
  if (typeof storedNumber !== "number") return undefined;
  if (!target.isFromOldProvider(blockInstance.instance)) return storedNumber;
  return storedNumber * scaled.by + checksumRemainder(textOf(attributes[scaled.checksumOf]), scaled.by);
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
    const calculated = scaledValue(target, blockInstance);
    // If the formula has the same result for both instances, the peer's plan is the better evidence.
    return calculated === scaledValue(target, peer.blockInstance) ? peer.value : calculated;
  }
  const place = findInState(target, peer, path);
  const storedValue = valueAt(blockInstance.instance?.attributes, place);
  const storedValueOfPeer = valueAt(peer.blockInstance.instance?.attributes, place);
  // Two entries that store the same value are taken to have the same live value.
  if (isDeepStrictEqual(storedValue, storedValueOfPeer)) return peer.value;
  // If the peer's entry stores the peer's live value, this instance's entry is taken to store its live value too.
  return isDeepStrictEqual(storedValueOfPeer, peer.value) ? (storedValue ?? null) : undefined;
}

/** Returns where a state entry keeps a live value, for a path whose structure may have changed between the releases. */
function findInState(target: TargetProvider, { blockInstance, value }: InstanceValue, path: Path): Path {
  const attributes = blockInstance.instance?.attributes;
  let place = storedPath(target, blockInstance, path);
  if (valueAt(attributes, place) !== undefined) return place;

  // Go up to the nearest place that the entry has, and look for the value inside. It must appear exactly once, and a
  // match of `true` or `false` could be chance.
  while (place.length > 0 && valueAt(attributes, place) === undefined) place = place.slice(0, -1);
  const [firstMatch, secondMatch] = leafValues(valueAt(attributes, place), place).filter(
    (leaf) => leaf.value === value,
  );
  if (firstMatch && !secondMatch && typeof value !== "boolean") return firstMatch.path;
  // Otherwise the entries are compared at that nearest place, unless that would be the whole entry.
  return place.length > 0 ? place : path;
}

/**
 * Returns each old path with its new name, such as `rule_settings.block_page_reason` with `block_reason`. The playbook
 * has them under `renames`, and as the `to` of its `arguments`.
 */
function renamesOf({ renames = {}, arguments: rules = {} }: TypePlaybook): { from: string; to: string }[] {
  const allRenames = Object.entries(renames).map(([from, to]) => ({ from, to }));
  for (const [from, { to }] of Object.entries(rules)) if (to) allRenames.push({ from, to });
  return allRenames;
}
