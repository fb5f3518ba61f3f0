// The rule of `verify` for the differences that a Terraform plan shows in an update. For example, `ttl` going from 1 to
// 300 is blocked, and `comment` going from `""` to null is harmless. "Original" refers to the state from before the
// upgrade.
import { isDeepStrictEqual } from "node:util";
import { findValues, formatPath, isEmpty, leafValues, pathsOverlap, patternOf } from "../../base/json.js";
import type { Secret } from "../../pack/inline-logic.js";
import { scopeOf } from "../../playbook/import-id.js";
import { withNewNames } from "../../playbook/playbook.js";
import type { Change } from "../../terraform-plan/plan.js";
import { type Difference, diffValues } from "../../type-facts/diff-values.js";
import type { ChangeContext } from "../change-context.js";
import { diffRules } from "../values/diff-rules.js";
import { isDrift } from "../values/drift.js";
import { withLostValues } from "../values/lost-values.js";
import { predictUnknownValue } from "../values/predict-unknown-value.js";
import { whyHarmless } from "../values/why-harmless.js";
import type { Assessment } from "../verification.js";
import { assessSecretDeletedByPlan, secretsDeletedByPlan } from "./outside-secrets.js";

export interface AssessedDifference {
  readonly difference: Difference;
  readonly assessment: Assessment;
}

/**
 * Assesses every difference. Each is blocked, unless it is shown to be harmless. It is only left to review if it is
 * text for people, such as `comment`, or if it is an unknown value that cannot be predicted.
 */
export function judgeUpdate(context: ChangeContext): AssessedDifference[] {
  const { facts, original } = context;
  const { after, unknown } = facts.change;
  const differences = diffValues(withLostValues(facts, original), after, diffRules(context, unknown));
  // These are live secrets that were set outside Terraform, such as a variable of a Pages project.
  const deletedSecrets = secretsDeletedByPlan(context);

  const assess = (difference: Difference): Assessment => {
    const secretPath = deletedSecrets.find((path) => pathsOverlap(path, difference.path));
    if (secretPath) return assessSecretDeletedByPlan(secretPath, context);
    return difference.kind === "unknown"
      ? judgeUnknownValue(difference, context)
      : judgeKnownValue(difference, context);
  };
  return differences.map((difference) => ({ difference, assessment: assess(difference) }));
}

function judgeKnownValue(difference: Difference, context: ChangeContext): Assessment {
  const { facts, describer } = context;
  const { path } = difference;
  const why = whyHarmless(difference, context);
  if (why !== undefined) return describer.assessHarmless(path, why);
  if (restoresOriginalValue(difference, context))
    return describer.assessHarmless(path, "the value that the original state held");
  if (restoresJoinedSecret(difference, context))
    return describer.assessHarmless(path, "the value that a resource of its own held");
  // Drift is a change that someone made outside Terraform.
  if (isDrift(difference, context)) return describer.assessDrift(difference);

  const whatHappens = describer.describe(difference);
  // The playbook's `precedence` names the attribute that orders the objects of a type, such as a page rule's
  // `priority`. A change of it is blocked even if the order stays, and the reason then says why.
  const isPrecedence = formatPath(path) === facts.typePlaybook.precedence;
  if (!isPrecedence) return describer.assessHarmful(difference, whatHappens);
  const aboutOrder = keepsRank(context, formatPath(path))
    ? "The order of these resources stays the same once the whole plan is applied, but not midway, nor against any that Terraform does not manage"
    : "The order of these resources changes";
  return describer.assessHarmful(difference, `${whatHappens}. ${aboutOrder}`);
}

function judgeUnknownValue(difference: Difference, { facts, describer, plan }: ChangeContext): Assessment {
  const { path, before } = difference;
  const prediction = predictUnknownValue(difference, facts, plan);
  if (prediction.kind === "kept") return describer.assessHarmless(path, prediction.why);

  const presentValue = `${describer.displayName(path)} is ${describer.displayValue(before, path)}`;
  const assess = (whatHappens: string): Assessment =>
    describer.assessHarmful(difference, `${presentValue}, and ${whatHappens}`);
  if (prediction.kind === "dropped") return assess("the configuration no longer sets it, so the update drops it");
  if (prediction.kind === "replaced") return assess("will come from something that the apply changes");
  return { ...assess(`may change: ${prediction.why}`), level: "review" };
}

/**
 * Returns whether the plan fills in a write-only value exactly as the original state had it. An import brings back
 * neither secrets nor what the provider never reads, so the next plan sets them again.
 */
function restoresOriginalValue({ path, before, after }: Difference, { facts, original }: ChangeContext): boolean {
  if (!original || !isEmpty(before) || !facts.isWriteOnly(path)) return false;
  const attributes = withNewNames(facts.playbook.forType(original.type), original.attributes);
  const originalLeaves = findValues(attributes, patternOf(path)).flatMap(({ value }) => leafValues(value));
  const originalValues = originalLeaves.map(({ value }) => value);
  const plannedValues = leafValues(after).map(({ value }) => value);
  return plannedValues.length > 0 && isDeepStrictEqual(originalValues, plannedValues);
}

/**
 * Returns whether the plan only fills in secrets that were separate resources, with the names and values they had. For
 * example, a v4 `cloudflare_worker_secret` is now an item in its Worker's `bindings`.
 */
function restoresJoinedSecret(difference: Difference, { joinedSecrets, facts }: ChangeContext): boolean {
  if (!joinedSecrets) return false;
  const { logic, secrets: originalSecrets } = joinedSecrets;
  const isOriginal = ({ name, value }: Secret): boolean =>
    value !== undefined && originalSecrets.some((secret) => secret.name === name && secret.value === value);

  // The list only gains elements. `secretsIn` takes a whole object, so the new elements are wrapped in one.
  if (difference.kind === "members" && difference.removed.length === 0) {
    const addedSecrets = logic.secretsIn({ [formatPath(difference.path)]: [...difference.added] });
    const addsOnlySecrets = addedSecrets.length === difference.added.length;
    return addsOnlySecrets && addedSecrets.every(isOriginal);
  }
  // A refresh brings back a secret's name but not its value, so the list may have the item already.
  const filledIn = logic.secretsIn(facts.change.after).find(({ path }) => isDeepStrictEqual(path, difference.path));
  return filledIn !== undefined && isEmpty(difference.before) && isOriginal(filledIn);
}

/** Returns whether the object keeps its rank, by `attribute`, among the objects of its type in its zone or account. */
function keepsRank({ facts, plan }: ChangeContext, attribute: string): boolean {
  const { change, playbook } = facts;
  const { scopes } = playbook.pack;
  const isPeer = ({ address, before, action }: Change): boolean =>
    address.type === change.address.type &&
    (action === "update" || action === "no-op") &&
    scopeOf(scopes, before) === scopeOf(scopes, change.before);
  // This is -1 if the peer has a lower number than this object, and 1 if it has a higher one.
  const compareWith = (peer: Change, side: "before" | "after"): number => {
    const peerRank = Number(peer[side][attribute] ?? peer.before[attribute]);
    return Math.sign(peerRank - Number(change[side][attribute]));
  };
  const peers = plan.changes.filter(isPeer);
  // A missing number makes the comparison NaN, which only `Object.is` finds equal to itself.
  return peers.every((peer) => Object.is(compareWith(peer, "before"), compareWith(peer, "after")));
}
