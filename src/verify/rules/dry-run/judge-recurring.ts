// An update can change nothing and still be planned for ever. For example, a D1 database's block leaves
// `read_replication` out, the API fills in its default again, and the next refresh reads that. This rule of `verify`
// finds such recurring differences. It uses the dry run, in which the provider applied the update against a local
// server, and then refreshed and planned the result.
import { isDeepStrictEqual } from "node:util";
import {
  formatPath,
  hasNonZeroValue,
  isEmpty,
  isObject,
  type JsonObject,
  leafValues,
  type Path,
  valueAt,
} from "../../../base/json.js";
import { type Difference, diffValues } from "../../../type-facts/diff-values.js";
import { objectsThatForceUpdate, settablePartOf } from "../../../type-facts/settable-values.js";
import { TypeFacts } from "../../../type-facts/type-facts.js";
import { fingerprintOf } from "../../acceptance.js";
import type { ChangeContext } from "../../change-context.js";
import type { ChangeDryRun } from "../../dry-run/provider-process.js";
import { diffRules } from "../../values/diff-rules.js";
import { isHarmless } from "../../values/why-harmless.js";
import type { Assessment } from "../../verification.js";

/**
 * How the reason starts, by how sure it is that the difference recurs. `seen` means that a real apply has been made,
 * and the update is still planned. `possible` means that only the dry run suggests it.
 */
const OPENING_BY_CERTAINTY = {
  certain: "Every plan after the apply would have this update",
  seen: "The apply has not ended this update",
  possible: "Later plans may have this update",
};
type Certainty = keyof typeof OPENING_BY_CERTAINTY;

/**
 * Returns an assessment for each difference that later plans would show again. Returns none unless all of the update's
 * differences are harmless.
 */
export function judgeRecurring(dryRun: ChangeDryRun, context: ChangeContext): Assessment[] {
  const { facts, describer, wasApplied } = context;
  const { before, after, unknown, action } = facts.change;
  const { refreshed } = dryRun;
  if (action !== "update" || !refreshed) return [];
  // After an upload of files, the local server answers reads with the live object, and not with what the upload would
  // leave. So the refresh proves nothing.
  if (dryRun.writes.some(({ isUpload }) => isUpload)) return [];

  const causesOfUpdate = (state: JsonObject): Difference[] =>
    diffValues(state, after, diffRules(context, unknown)).filter((difference) => causesUpdate(difference, facts));
  const causes = causesOfUpdate(before);
  if (!causes.every((difference) => isHarmless(difference, context))) return [];

  const droppedByNextPlan = judgeNextPlan(dryRun, refreshed, context);
  if (droppedByNextPlan.length > 0) return droppedByNextPlan;
  if (causes.length === 0) return judgeUpdateWithoutKnownCause(refreshed, context);

  const returningPaths = new Set(causesOfUpdate(refreshed).map(({ path }) => formatPath(path)));
  const certaintyOf = (difference: Difference): Certainty | undefined => {
    const returnsInDryRun = returningPaths.has(formatPath(difference.path));
    if (returnsInDryRun && returnsWithRealApi(difference, dryRun, facts)) return "certain";
    if (wasApplied) return "seen";
    return returnsInDryRun ? "possible" : undefined;
  };
  return causes.flatMap((difference) => {
    const certainty = certaintyOf(difference);
    if (!certainty) return [];
    const why = `the API gives ${describer.displayName(difference.path)} back as it is now`;
    return [assessRecurring(difference.path, certainty, why, context)];
  });
}

/** Returns whether Terraform plans an update for this difference. It does not for a set in another order. */
function causesUpdate({ kind, path }: Difference, facts: TypeFacts): boolean {
  if (kind === "unknown" || facts.isReadOnly(path)) return false;
  return kind !== "reordered" || !facts.isSet(path);
}

/**
 * Reports the attributes that the configuration leaves out, the API returns, and the provider's next plan sets to null.
 */
function judgeNextPlan({ nextPlan }: ChangeDryRun, refreshed: JsonObject, context: ChangeContext): Assessment[] {
  if (nextPlan?.kind !== "done") return [];
  const droppedNames = Object.keys(refreshed).filter(
    (name) => isLeftToProvider(name, context) && hasNonZeroValue(refreshed[name]) && nextPlan.state[name] === null,
  );
  return droppedNames.map((name) =>
    assessRecurring([name], "certain", `the API gives ${name}, and the provider plans to drop it`, context),
  );
}

/** Returns whether a top-level attribute is optional and computed, and the configuration leaves it out. */
function isLeftToProvider(name: string, { facts, plan }: ChangeContext): boolean {
  return facts.isOptionalComputed([name]) && plan.sourceOf(facts.change, name).kind === "unset";
}

/**
 * Returns whether a difference that came back in the dry run would also come back with the real API. The dry run's
 * reply repeats whatever a request leaves out, but the real API is known to do so only in these cases.
 */
function returnsWithRealApi(difference: Difference, { writes }: ChangeDryRun, facts: TypeFacts): boolean {
  const { kind, path, before, after, oldParent } = difference;
  // The reply had the planned value, so it is the provider's refresh that spells it another way.
  const isRespelled = kind === "value" && after !== null;
  const isDefault = leafValues(before, path).some((leaf) => facts.defaultAt(leaf.path) === leaf.value);
  const isEmptyComment = before === "" && path.length === 1 && facts.isCosmetic(path);
  const isKeptByPatch = writes.every(({ method }) => method === "PATCH");
  return isRespelled || isDefault || isEmptyComment || isKeptByPatch || facts.isAssignedByApi(before, path, oldParent);
}

/**
 * Judges an update in which no known value differs. If the apply and the refresh after it leave the state as it was,
 * the next plan is the same as this one. The cause is then usually an object that the configuration leaves out.
 */
function judgeUpdateWithoutKnownCause(refreshed: JsonObject, context: ChangeContext): Assessment[] {
  const { facts } = context;
  const { before, unknown } = facts.change;
  // An unknown value that the provider does not compute comes from another resource, and is the update's real cause.
  const hasUnknownReference = unknown.some((path) => !facts.isComputed(path));
  if (hasUnknownReference) return [];
  const hasSameSettings = isDeepStrictEqual(settablePartOf(refreshed, [], facts), settablePartOf(before, [], facts));
  if (!hasSameSettings || !isDeepStrictEqual(leafPathsOf(refreshed), leafPathsOf(before))) return [];

  const leftOutObjects = Object.keys(before)
    .filter((name) => isLeftToProvider(name, context))
    .filter((name) => isObject(before[name]) && !isEmpty(settablePartOf(before[name], [name], facts)))
    .map((name) => [name]);
  const likeliestCauses = objectsThatForceUpdate(facts, leftOutObjects);
  const causes = likeliestCauses.length > 0 ? likeliestCauses : leftOutObjects;
  if (causes.length === 0)
    return [assessRecurring([], "possible", "the provider plans it with no known difference", context)];
  return causes.map((path) =>
    assessRecurring(path, "certain", `the configuration leaves ${formatPath(path)} out, and the API sets it`, context),
  );
}

function leafPathsOf(object: JsonObject): string[] {
  return leafValues(object)
    .map(({ path }) => formatPath(path))
    .sort();
}

/** An empty `path` means the update as a whole. */
function assessRecurring(path: Path, certainty: Certainty, why: string, context: ChangeContext): Assessment {
  const { facts, describer } = context;
  const change = path.length > 0 ? describer.changeName(path) : "update";
  const liveValue = { path, value: settablePartOf(valueAt(facts.change.before, path), path, facts) };
  const hasAdvice = certainty !== "possible" && path.length > 0 && describer.mayAdvise(liveValue);
  const advice = hasAdvice ? " `tfmend fix` writes the live value where it can." : "";
  return {
    address: facts.change.label,
    level: certainty === "certain" ? "review" : "harmless",
    change,
    reason: `${OPENING_BY_CERTAINTY[certainty]}, since ${why}. It changes nothing.${advice}`,
    // tfmend.yaml accepts the change by this hash, so the word "lasting" must stay.
    values: fingerprintOf([change, "lasting"], false),
    // `remedy` is the live value for `fix` to write, and `isLasting` is the report's name for a recurring difference.
    remedy: hasAdvice ? liveValue : undefined,
    isLasting: true,
  };
}
