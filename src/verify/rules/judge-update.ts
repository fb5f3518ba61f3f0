import { isDeepStrictEqual } from "node:util";
import { findValues, formatPath, isEmpty, leaves, overlaps, type Path, patternOf } from "../../base/json.js";
import type { Secret } from "../../pack/inline-logic.js";
import { scopeOf } from "../../playbook/import-id.js";
import { withNewNames } from "../../playbook/playbook.js";
import type { Change } from "../../terraform-plan/plan.js";
import { type Difference, type DiffRules, diffValues } from "../../type-facts/diff-values.js";
import type { Update } from "../update.js";
import { isDrift } from "../values/drift.js";
import { fateOfUnknown } from "../values/fate-of-unknown.js";
import { withLostValues } from "../values/lost-values.js";
import { whyHarmless } from "../values/why-harmless.js";
import type { Assessment } from "../verification.js";
import { judgePlannedAway, plannedAway } from "./outside-secrets.js";

/** A difference between two forms of an object, and what it is taken for. */
export interface Judged {
  readonly difference: Difference;
  readonly judgement: Assessment;
}

/** Every difference that an update plans. Each is blocked unless it is shown to be harmless, or is only text for people. */
export function judgeUpdate(update: Update): Judged[] {
  const { after, unknown } = update.facts.change;
  const differences = diffValues(withLostValues(update.facts, update.original), after, diffRules(update, unknown));
  const secrets = plannedAway(update);
  return differences.map((difference) => {
    const secret = secrets.find((path) => overlaps(path, difference.path));
    if (secret) return { difference, judgement: judgePlannedAway(secret, update) };
    const judge = difference.kind === "unknown" ? judgeUnknown : judgeKnown;
    return { difference, judgement: judge(difference, update) };
  });
}

export function diffRules({ facts, plan }: Update, unknown: readonly Path[]): DiffRules {
  return {
    unknown,
    isAsUnset: (value, path) => facts.isAsUnset(value, path),
    isSlight: (difference) => difference.kind === "unknown" || whyHarmless(difference, facts, plan) !== undefined,
  };
}

function judgeKnown(difference: Difference, update: Update): Assessment {
  const { facts, wording, plan } = update;
  const { path } = difference;
  const why = whyHarmless(difference, facts, plan);
  if (why !== undefined) return wording.harmless(path, why);
  if (restoresOriginal(difference, update)) return wording.harmless(path, "the value that the original state held");

  if (restoresJoined(difference, update)) return wording.harmless(path, "the value that a resource of its own held");

  if (isDrift(difference, update)) return wording.drift(difference);
  const what = wording.describe(difference);
  if (formatPath(path) !== facts.entry.precedence) return wording.objection(difference, what);
  const order = keepsOrder(update, formatPath(path))
    ? "The order of these resources stays the same once the whole plan is applied, but not midway, nor against any that Terraform does not manage"
    : "The order of these resources changes";
  return wording.objection(difference, `${what}. ${order}`);
}

function judgeUnknown(difference: Difference, { facts, wording, plan }: Update): Assessment {
  const { path, before } = difference;
  const fate = fateOfUnknown(difference, facts, plan);
  if (fate.kind === "kept") return wording.harmless(path, fate.why);

  const now = `${wording.nameOf(path)} is ${wording.show(before, path)}`;
  if (fate.kind === "dropped")
    return wording.objection(difference, `${now}, and the configuration no longer sets it, so the update drops it`);
  if (fate.kind === "replaced")
    return wording.objection(difference, `${now}, and will come from something that the apply changes`);
  return { ...wording.objection(difference, `${now}, and may change: ${fate.why}`), level: "review" };
}

/** An import brings back no secret, nor what the provider never reads, so the plan sets it again: perhaps as it was. */
function restoresOriginal({ path, before, after }: Difference, { facts, original }: Update): boolean {
  if (!original || !isEmpty(before) || !facts.isWriteOnly(path)) return false;
  const attributes = withNewNames(facts.playbook.forType(original.type), original.attributes);
  const held = findValues(attributes, patternOf(path)).flatMap(({ value }) => leaves(value));
  const planned = leaves(after);
  return (
    planned.length > 0 &&
    isDeepStrictEqual(
      held.map(({ value }) => value),
      planned.map(({ value }) => value),
    )
  );
}

/** The same for a secret that had a resource of its own, and is now an item of the same name. */
function restoresJoined(difference: Difference, { joined, facts }: Update): boolean {
  if (!joined) return false;
  const { logic, secrets } = joined;
  const isOwn = ({ name, value }: Secret): boolean =>
    value !== undefined && secrets.some((own) => own.name === name && own.value === value);
  if (difference.kind === "members" && difference.leaving.length === 0) {
    const joining = logic.secretsIn({ [formatPath(difference.path)]: [...difference.joining] });
    return joining.length === difference.joining.length && joining.every(isOwn);
  }
  // A refresh brings back the secret's name, and not its value.
  const filled = logic.secretsIn(facts.change.after).find(({ path }) => isDeepStrictEqual(path, difference.path));
  return filled !== undefined && isEmpty(difference.before) && isOwn(filled);
}

/** Compares this resource's rank among those of its type in the same scope, before and after. */
function keepsOrder({ facts: { change, playbook }, plan }: Update, attribute: string): boolean {
  const { scopes } = playbook.pack;
  const isPeer = ({ address, before, action }: Change): boolean =>
    address.type === change.address.type &&
    (action === "update" || action === "no-op") &&
    scopeOf(scopes, before) === scopeOf(scopes, change.before);
  const side = (peer: Change, when: "before" | "after"): number =>
    Math.sign(Number(peer[when][attribute] ?? peer.before[attribute]) - Number(change[when][attribute]));
  return plan.changes.filter(isPeer).every((peer) => Object.is(side(peer, "before"), side(peer, "after")));
}
