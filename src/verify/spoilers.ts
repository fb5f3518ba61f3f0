// Provider 5 keeps its JSON encoders for as long as its process lives. An update that sends only what differs can leave
// one behind that is filed as "send everything" and still leaves out what is unchanged. Every later request in that
// process then loses such values, unless a whole request built the encoder first.
import { isDeepStrictEqual } from "node:util";
import { holdsValue, type Json, type Path, patternOf, valueAt } from "../base/json.js";
import type { Playbook } from "../playbook/playbook.js";
import { children } from "../provider/shape.js";
import { isProvider } from "../state/state.js";
import type { Change, Plan } from "../terraform-plan/plan.js";

/** Whether a change can leave such an encoder behind. For a type that the catalog lacks, that is not known. */
export function canSpoil(change: Change, { pack }: Playbook): boolean {
  if (change.action !== "update" || !pack.releases || !isProvider(change.provider, pack.source)) return false;
  const requests = pack.releases.requestsOf(change.address.type);
  return requests === undefined || requests.sendsDifference === true;
}

/** What a spoiler's process must apply before it, and what it may apply after it. */
export function aroundSpoiler(
  spoiler: Change,
  writes: readonly Change[],
  { order }: Plan,
): { earlier: Change[]; later: Change[] } {
  const sharing = new Set(
    writes.filter((other) => other !== spoiler && (order?.mayShareProcess(spoiler, other) ?? true)),
  );
  const earlier = (order?.earlierThan(spoiler) ?? []).filter((other) => sharing.has(other));
  return { earlier, later: [...sharing].filter((other) => !earlier.includes(other)) };
}

/** The changes that send a body, or would. */
export function writesOf({ changes }: Plan, { pack }: Playbook): Change[] {
  const sendsBody = ({ action }: Change): boolean => action === "update" || action === "create" || action === "replace";
  return changes.filter((change) => sendsBody(change) && isProvider(change.provider, pack.source));
}

/** Equal for two changes that take the same way through the encoders: the same places are set, unset, kept and changed. */
export function outlineOf({ address, action, before, after }: Change): string {
  const marks = new Set<string>();
  const kindOf = (value: Json): string => (value === null ? "null" : holdsValue(value) ? "set" : "empty");
  const visit = (old: Json, planned: Json, path: Path): void => {
    const isKept = isDeepStrictEqual(old, planned);
    if (planned !== null || old !== null)
      marks.add(`${patternOf(path)} ${kindOf(old)} ${kindOf(planned)} ${String(isKept)}`);
    for (const [step, item] of children(planned)) visit(valueAt(old, [step]) ?? null, item, [...path, step]);
  };
  visit(before, after, []);
  return [address.type, action, ...[...marks].sort()].join("\n");
}
