// In the dry run, the provider applies a change against a local server. This rule of `verify` compares each of its
// write requests with the live object, to find the changes that the Terraform plan does not show. A PATCH merges into
// the object. A PUT replaces the object, so it drops a live field that the provider does not read. For example:
//
//   The live object has ttl = 300, and the provider's PUT would drop it. The plan does not show this.
//
// In a `Difference` of a request, `before` is the live value, and `after` is the value that the request would leave.
import { isDeepStrictEqual } from "node:util";
import {
  hasNonZeroValue,
  isEmpty,
  isObject,
  type Json,
  leafValues,
  type Path,
  pathsOverlap,
  patternOf,
  valueAt,
} from "../../../base/json.js";
import { oneLine } from "../../../base/text/words.js";
import { isAllAsterisks } from "../../../playbook/secrets.js";
import { type Difference, type DiffRules, diffValues } from "../../../type-facts/diff-values.js";
import { isWritableField } from "../../../type-facts/fields-outside-schema.js";
import { overlapsAtAnyIndex, TypeFacts } from "../../../type-facts/type-facts.js";
import { fingerprintOf } from "../../acceptance.js";
import type { ChangeContext } from "../../change-context.js";
import { beforeAndAfterWrite } from "../../dry-run/as-attributes.js";
import type { RecordedWrite } from "../../dry-run/recorder.js";
import { diffRules } from "../../values/diff-rules.js";
import { isHarmless } from "../../values/why-harmless.js";
import type { Assessment, Level } from "../../verification.js";
import { assessSecretsDroppedByRequest, secretsDroppedByRequest } from "../outside-secrets.js";

/** A difference that the plan shows. */
export interface DifferenceInPlan {
  readonly difference: Difference;
  /**
   * The difference is already reported as harmful, or counts as intended. This is false for a difference that was found
   * harmless in the plan, because the request may still change the value.
   */
  readonly isAccountedFor: boolean;
}

export interface WritesResult {
  /** What the requests would do that the plan does not show. */
  readonly assessments: Assessment[];
  /** Returns whether the live object has a value at this path, and a request leaves it as it is. */
  readonly keepsLiveValue: (path: Path) => boolean;
  /** Returns whether the live object has the parent of this path but no value at the path, and a request adds none. */
  readonly staysAbsent: (path: Path) => boolean;
  /** How many requests have a body that tfmend cannot read. */
  readonly unreadableRequests: number;
}

/** Judges the requests of one change. What `shownByPlan` already covers is not reported again. */
export function judgeWrites(
  writes: readonly RecordedWrite[],
  context: ChangeContext,
  shownByPlan: readonly DifferenceInPlan[],
): WritesResult {
  const assessments: Assessment[] = [];
  const comparisons: { liveObject: Json; differences: Difference[] }[] = [];
  let unreadableRequests = 0;

  for (const write of writes) {
    const { live, body } = write;
    const problem = judgeWithoutBody(write, context);
    if (problem) {
      assessments.push(problem);
      continue;
    }
    // The request creates a new object, so there is nothing to compare it with.
    if (live.kind !== "found") continue;
    if (body === undefined) {
      unreadableRequests++;
      continue;
    }
    const { before, after } = beforeAndAfterWrite(write, live.result, body, context.facts);
    const allDifferences = diffValues(before, after, diffRulesForWrites(context));
    const differences = allDifferences.filter((difference) => changesLiveObject(difference, context));
    comparisons.push({ liveObject: before, differences });
    const notInPlan = differences.filter((difference) => !isCoveredByPlan(difference, shownByPlan, context));
    assessments.push(...notInPlan.map((difference) => assessDifference(difference, write, context)));
  }

  const keepsLiveValue = (path: Path): boolean =>
    comparisons.some(({ liveObject, differences }) => {
      if (!hasNonZeroValue(valueAt(liveObject, path))) return false;
      return !differences.some((difference) => overlapsAtAnyIndex(difference.path, path));
    });
  const staysAbsent = (path: Path): boolean =>
    comparisons.some(({ liveObject, differences }) => {
      const liveParent = valueAt(liveObject, path.slice(0, -1));
      if (!isObject(liveParent) || valueAt(liveObject, path) !== undefined) return false;
      return !differences.some((difference) => overlapsAtAnyIndex(difference.path, path));
    });
  return { assessments, keepsLiveValue, staysAbsent, unreadableRequests };
}

/**
 * Returns rules by which a list element is still the same element if it differs only in a secret that the API never
 * shows, or in a field that only the API sets.
 */
function diffRulesForWrites(context: ChangeContext): DiffRules {
  const rules = diffRules(context, []);
  return {
    ...rules,
    isSameElementDespite: (difference) =>
      rules.isSameElementDespite(difference) ||
      !changesLiveObject(difference, context) ||
      dropsLikelyApiField(difference, context.facts),
  };
}

/**
 * Returns whether the request drops a field outside the schema that is probably not a setting of the user's. Either
 * no request is known to write the field, or its value is empty, which may well be its default.
 */
function dropsLikelyApiField({ path, before, after }: Difference, facts: TypeFacts): boolean {
  if (after !== null || !facts.isOutsideSchema(path)) return false;
  return !hasNonZeroValue(before) || !isWritableField(path, facts.locate(path).pattern, facts);
}

/**
 * Blocks a write whose method is harmful in itself, and asks for a review if its live object cannot be found or read.
 * Returns undefined otherwise.
 */
function judgeWithoutBody({ method, path, live }: RecordedWrite, { facts }: ChangeContext): Assessment | undefined {
  const request = `${method} ${oneLine(path)}`;
  const assess = (level: Level, reason: string): Assessment => ({
    address: facts.change.label,
    level,
    change: "request",
    reason,
    values: fingerprintOf(request, false),
  });
  if (method === "DELETE") return assess("blocked", `The update would send ${request}.`);
  // A few types, such as `cloudflare_total_tls`, are always updated with POST.
  const isUnexpectedPost = method === "POST" && facts.requests?.update !== "POST";
  if (isUnexpectedPost) return assess("blocked", `The update would send ${request}, which makes or starts something.`);
  if (live.kind === "unreadable")
    return assess("review", `Its ${method} could not be compared with the live object. ${live.why}.`);
  if (live.kind === "absent" && facts.change.action === "update")
    return assess("review", `The update would send ${request}, where tfmend finds no object to compare it with.`);
  return undefined;
}

/** Returns whether a difference between the live object and the request shows a real change. */
function changesLiveObject(difference: Difference, context: ChangeContext): boolean {
  const { facts } = context;
  const { path, before, after } = difference;
  if (isHarmless(difference, context)) return false;
  // A request cannot contain a field that appears only in replies, so it neither adds nor removes one.
  if ((after === null || before === null) && facts.isReplyOnly(path)) return false;
  // The API takes a secret, and returns nothing or a mask for it. Only the plan can tell whether it changes.
  const isLiveValueHidden = facts.isWriteOnly(path) && (isEmpty(before) || isAllAsterisks(before));
  return !isLiveValueHidden;
}

/**
 * Returns whether the plan already covers a request's difference. It does if the request adds a value and the plan
 * shows a change there too, or if the plan's difference is accounted for and starts from the same live value.
 */
function isCoveredByPlan(
  { path, before: liveValue }: Difference,
  shownByPlan: readonly DifferenceInPlan[],
  { facts }: ChangeContext,
): boolean {
  const isAddition = facts.meansUnset(liveValue, path);
  return shownByPlan.some(({ difference: planned, isAccountedFor }) => {
    if (!overlapsAtAnyIndex(planned.path, path)) return false;
    if (isAddition && planned.kind !== "unknown" && planned.kind !== "empty") return true;
    return isAccountedFor && startsFromLiveValue(planned, path, liveValue);
  });
}

/**
 * Returns whether the old value of a planned difference is the live value at `path`. If the state differs from the
 * live object, the plan's assessment is about other values, and does not cover what the request does.
 */
function startsFromLiveValue(planned: Difference, path: Path, liveValue: Json): boolean {
  const isInsidePlanned = planned.path.length < path.length && pathsOverlap(planned.path, path);
  const planRemovesParent = isInsidePlanned && isEmpty(planned.after);
  if (planRemovesParent) return isDeepStrictEqual(valueAt(planned.before, path.slice(planned.path.length)), liveValue);

  if (patternOf(planned.path) !== patternOf(path)) return false;
  const storedValues = new Set(leafValues(planned.before).map(({ value }) => value));
  // The state and the API can differ in whether they have `""`, 0 and false, so those need no match.
  return leafValues(liveValue).every(({ value }) => !value || storedValues.has(value));
}

function assessDifference(difference: Difference, { method }: RecordedWrite, context: ChangeContext): Assessment {
  const { facts, describer } = context;
  const droppedSecrets = secretsDroppedByRequest(difference, context);
  if (droppedSecrets.length > 0) return assessSecretsDroppedByRequest(droppedSecrets, context);

  const effect = describeEffect(difference, method, context);
  const whatHappens = facts.change.action === "update" ? `${effect}. The plan does not show this` : effect;
  const assessment = describer.assessHarmful(difference, whatHappens);
  if (dropsLikelyApiField(difference, facts)) return { ...assessment, level: "review", isOutsideSchema: true };
  return assessment;
}

/** The sentence quotes no body of a request, and shows a live value only if the schema says that it is no secret. */
function describeEffect(difference: Difference, method: string, { facts, describer }: ChangeContext): string {
  const { kind, path, before, after } = difference;
  const name = describer.displayName(path);
  const request = `the provider's ${method}`;
  // `members` means that a list loses or gains elements.
  if (kind === "members") return `With ${request}, the live ${describer.describe(difference)}`;
  if (facts.meansUnset(before, path)) return `The live object has no ${name}, and ${request} would set it`;

  const liveField = facts.isOutsideSchema(path)
    ? `${name}, which the provider does not know`
    : `${name} = ${describer.displayValue(before, path)}`;
  if (isEmpty(after)) return `The live object has ${liveField}, and ${request} would drop it`;
  if (kind === "reordered") return `The order of ${name} would change with ${request}`;
  return `The live object has ${liveField}, and ${request} would change it`;
}
