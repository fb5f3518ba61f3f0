// Under provider 5, one update can make other resources lose settings. For example, an apply updates the default device
// profile, and then a Gateway rule. The request for the rule lacks `enabled = true`, so the rule is switched off. This
// file says which changes of a Terraform plan can cause that, and which can suffer from it.
//
// The cause is that the provider caches its JSON encoders for as long as its process lives. An update that sends only
// what differs can leave a corrupt encoder behind: it is cached as "send everything", but still leaves out unchanged
// values. Every later request in that process then loses such values, unless a request that sends everything built the
// encoder first.
import { isDeepStrictEqual } from "node:util";
import { hasNonZeroValue, type Json, type Path, patternOf, valueAt } from "../base/json.js";
import type { Playbook } from "../playbook/playbook.js";
import { jsonChildren } from "../provider/shape.js";
import { isSameProvider } from "../state/state.js";
import type { Change, Plan } from "../terraform-plan/plan.js";

/**
 * Returns whether a change can leave a corrupt encoder behind. The catalog, which is generated from the provider's
 * source code, says which types send only what differs. To be safe, a type that the catalog lacks counts as one of
 * them.
 */
export function canCorruptEncoders(change: Change, { pack }: Playbook): boolean {
  if (change.action !== "update" || !pack.releases || !isSameProvider(change.provider, pack.source)) return false;
  const requests = pack.releases.requestsOf(change.address.type);
  return requests === undefined || requests.sendsDifference === true;
}

/**
 * Splits the `writingChanges` that may share a provider process with `change`. Terraform must apply the `earlier` ones
 * before `change`, and may apply the `later` ones after it. If the plan has no `order`, all of them count as `later`.
 */
export function changesAround(
  change: Change,
  writingChanges: readonly Change[],
  { order }: Plan,
): { earlier: Change[]; later: Change[] } {
  const mayShareProcess = (candidate: Change): boolean => order?.mayShareProcess(change, candidate) ?? true;
  const sameProcess = new Set(writingChanges.filter((candidate) => candidate !== change && mayShareProcess(candidate)));
  const earlier = (order?.earlierThan(change) ?? []).filter((candidate) => sameProcess.has(candidate));
  const later = [...sameProcess].filter((candidate) => !earlier.includes(candidate));
  return { earlier, later };
}

/**
 * Returns the changes that can send a request with a body: the updates, creates and replacements of the provider that
 * is being upgraded.
 */
export function changesThatSendBody({ changes }: Plan, { pack }: Playbook): Change[] {
  const sendsBody = ({ action }: Change): boolean => action === "update" || action === "create" || action === "replace";
  return changes.filter((change) => sendsBody(change) && isSameProvider(change.provider, pack.source));
}

/**
 * Returns a text that is equal for two changes that use the encoders in the same way: they have the same type and
 * action, and the same attributes are null, empty, kept and changed. For example, `ttl` going from 1 to 300 adds the
 * line "ttl set set false", and so does `ttl` going from 60 to 120.
 */
export function encodingSignature({ address, action, before, after }: Change): string {
  const lines = new Set<string>();
  const visit = (old: Json, planned: Json, path: Path): void => {
    const isKept = isDeepStrictEqual(old, planned);
    if (planned !== null || old !== null)
      lines.add(`${patternOf(path)} ${kindOfValue(old)} ${kindOfValue(planned)} ${String(isKept)}`);
    for (const [step, item] of jsonChildren(planned)) visit(valueAt(old, [step]) ?? null, item, [...path, step]);
  };
  visit(before, after, []);
  return [address.type, action, ...[...lines].sort()].join("\n");
}

function kindOfValue(value: Json): "null" | "set" | "empty" {
  if (value === null) return "null";
  return hasNonZeroValue(value) ? "set" : "empty";
}
