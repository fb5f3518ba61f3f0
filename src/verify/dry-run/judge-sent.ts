import { groupBy } from "../../base/group-by.js";
import { findValues, isWithin, type Json, leaves, type Path, patternOf, valueAt } from "../../base/json.js";
import type { Difference } from "../../type-facts/diff-values.js";
import type { TypeFacts } from "../../type-facts/type-facts.js";
import { fingerprintOf } from "../acceptance.js";
import type { Update } from "../update.js";
import { whyHarmless } from "../values/why-harmless.js";
import type { Assessment } from "../verification.js";
import { asAttributes, beforeAndAfter } from "./as-attributes.js";
import type { Write } from "./recorder.js";

/** What the requests would leave of an object, and what is live now. Both have the form of attributes. */
interface Result {
  readonly before: Json;
  readonly after: Json;
}

/** Blocks each change that the plan shows and that no request would make. `planned` are the plan's differences. */
export function judgeSent(writes: readonly Write[], update: Update, planned: readonly Difference[]): Assessment[] {
  const { facts, wording, plan } = update;
  const results = writes.flatMap((write) => resultOf(write, facts));
  if (results.length === 0 || results.length < writes.length) return [];

  // Of an upload, only the settings and the content are read.
  const isRead = ({ path }: Difference): boolean =>
    !writes.some(({ isUpload }) => isUpload) ||
    results.some(({ before, after }) =>
      [before, after].some((object) => valueAt(object, path.slice(0, 1)) !== undefined),
    );
  const meant = planned.filter(
    (one) => one.kind !== "unknown" && isRead(one) && whyHarmless(one, facts, plan) === undefined,
  );
  const missed = meant.flatMap((difference) => [
    ...leavesIn(difference, "after", facts).filter((leaf) => !isSet(leaf, results, update)),
    ...leavesIn(difference, "before", facts).filter((leaf) => staysSet(leaf, results, facts)),
  ]);
  return [...groupBy(missed, ({ path }) => wording.changeAt(path))].map(([change, [{ path, value }]]) => ({
    address: facts.change.label,
    level: "blocked",
    change,
    reason: `The plan shows a change to ${wording.nameOf(path)}, and the provider's request would not make it. Make that change in the dashboard, or with a release of the provider that sends it.`,
    values: fingerprintOf([change, "unsent", value], facts.isHidden(path)),
  }));
}

function resultOf(write: Write, facts: TypeFacts): Result[] {
  const { body, live } = write;
  if (body === undefined || live.kind === "unreadable") return [];
  if (live.kind === "found") return [beforeAndAfter(write, live.result, body, facts)];
  return [{ before: null, after: asAttributes(write, body, facts) }];
}

interface Leaf {
  readonly path: Path;
  readonly value: string | number | boolean;
}

/** The values that a difference brings, or takes away, as far as a request's body would hold them. */
function leavesIn(difference: Difference, side: "before" | "after", facts: TypeFacts): Leaf[] {
  const { kind, path } = difference;
  if (kind === "reordered") return [];
  const found =
    kind === "members"
      ? leaves([...(side === "after" ? difference.joining : difference.leaving)], path)
      : leaves(difference[side], path);
  const isSent = (leaf: Leaf): boolean =>
    !facts.isReadOnly(leaf.path) && !isWithin(facts.locate(leaf.path).pattern, facts.requests?.notSent);
  return found.filter((leaf) => isSent(leaf) && !facts.isAsUnset(leaf.value, leaf.path));
}

/** Where the provider sends an attribute in another form, it is enough that the value is somewhere in the request. */
function isSet({ path, value }: Leaf, results: readonly Result[], { facts, plan }: Update): boolean {
  const isSame = (sent: Json): boolean =>
    (typeof sent !== "object" && String(sent) === String(value)) ||
    whyHarmless({ kind: "value", path, before: sent, after: value, holder: undefined }, facts, plan) !== undefined;
  return results.some(({ before, after }) => {
    const sent = findValues(after, patternOf(path)).flatMap((found) => [found.value].flat());
    if (sent.some(isSame)) return true;
    // A string can hold JSON, which the request spells out.
    if (sent.some((one) => typeof one === "object" && one !== null)) return true;
    const hasPlace = [before, after].some((object) => findValues(object, patternOf(path)).length > 0);
    return !hasPlace && hasOtherForm(path, after, facts) && leaves(after).some((leaf) => isSame(leaf.value));
  });
}

/** Whether the request has something that is no attribute, or lacks the whole of this one's parent. */
function hasOtherForm(path: Path, sent: Json, facts: TypeFacts): boolean {
  const hasForeign = leaves(sent).some(
    (leaf) => facts.locate(leaf.path).shape === undefined || facts.locate(leaf.path).isData,
  );
  return hasForeign || (path.length > 1 && valueAt(sent, path.slice(0, 1)) === undefined);
}

/** A value is taken away where the result has it less often than the live object, or as often as the plan does. */
function staysSet({ path, value }: Leaf, results: readonly Result[], { change }: TypeFacts): boolean {
  const timesIn = (object: Json): number =>
    findValues(object, patternOf(path))
      .flatMap((found) => [found.value].flat())
      .filter((one) => one === value).length;
  const isUnknown = change.unknown.some((other) => isWithin(patternOf(path), [patternOf(other)]));
  return (
    !isUnknown &&
    results.every(({ before, after }) => timesIn(after) >= timesIn(before) && timesIn(after) > timesIn(change.after))
  );
}
