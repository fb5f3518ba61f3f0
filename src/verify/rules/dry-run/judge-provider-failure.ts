// In the dry run, the provider applies a change against a local server, and then refreshes and plans the result. This
// rule of `verify` reports the errors and crashes on the way, which the real apply or the plan after it would meet too.
// For example, if the API's reply lacks a computed value that the Terraform plan expected, the apply fails with
// "inconsistent result". tfmend.yaml accepts such a failure under the name `apply`.
import { isDeepStrictEqual } from "node:util";
import { type Json, type JsonObject, leafValues, patternOf } from "../../../base/json.js";
import { redact } from "../../../base/text/redact.js";
import { formatList, oneLine } from "../../../base/text/words.js";
import { type Difference, diffValues, strictDiffRules } from "../../../type-facts/diff-values.js";
import { TypeFacts } from "../../../type-facts/type-facts.js";
import { fingerprintOf } from "../../acceptance.js";
import type { ChangeDryRun } from "../../dry-run/provider-process.js";
import type { RecordedWrite } from "../../dry-run/recorder.js";
import type { Assessment, Level } from "../../verification.js";

const MAX_MESSAGE_LENGTH = 300;
/** A value of at least this length is masked in the provider's message, even if nothing marks it as a secret. */
const MIN_MASKED_LENGTH = 12;

/**
 * Blocks a failure that the real apply would have too. A failure that the dry run may have caused is left to review.
 */
export function judgeProviderFailure(dryRun: ChangeDryRun, facts: TypeFacts): Assessment[] {
  const { applied, nextPlan, refusedReads, writes } = dryRun;
  // tfmend.yaml accepts the failure by a hash of the reason, so to reword a reason would void users' acceptances.
  const assess = (level: Level, reason: string): Assessment[] => [
    { address: facts.change.label, level, change: "apply", reason, values: fingerprintOf(reason, false) },
  ];
  const [refusedRead] = refusedReads;
  if (applied.kind === "hang")
    return assess("review", "The provider did not finish this change in the dry run, so it was not checked.");
  if (applied.kind === "error" && refusedRead !== undefined)
    return assess(
      "review",
      `The dry run could not give the provider what it asked for, so this change was not checked. ${refusedRead}.`,
    );
  // The local server makes up its reply from the live object. Without a live object, that reply may be unrealistic.
  if (applied.kind === "error" && writes.some(({ live }) => live.kind !== "found"))
    return assess(
      "review",
      `The dry run had to guess the API's reply, and the provider did not take it: ${safeMessage(applied.message, facts)}.`,
    );
  if (applied.kind !== "done") {
    const verb = applied.kind === "crash" ? "crashes" : "fails";
    return assess(
      "blocked",
      `The provider ${verb} when it applies this change: ${safeMessage(applied.message, facts)}.`,
    );
  }

  // The API's reply to an upload of files, such as a Worker's script, cannot be predicted from the live object.
  const hasUpload = writes.some(({ isUpload }) => isUpload);
  const inconsistent = hasUpload ? [] : inconsistentAttributes(applied.state, writes, facts);
  if (inconsistent.length > 0)
    return assess(
      "blocked",
      `The apply would fail with "inconsistent result": the provider gives ${formatList(inconsistent)} another value than it planned.`,
    );
  if (nextPlan?.kind === "crash")
    return assess(
      "blocked",
      `The provider would crash in the plan after the apply: ${safeMessage(nextPlan.message, facts)}.`,
    );
  return [];
}

/**
 * Returns the attributes that were known in the plan and have another value after the apply, which Terraform refuses.
 */
function inconsistentAttributes(newState: JsonObject, writes: readonly RecordedWrite[], facts: TypeFacts): string[] {
  const { after: planned, unknown } = facts.change;
  // `diffValues` looks for unknown values in its second argument, so the planned values go there. A set has no order,
  // so Terraform accepts its elements in any.
  const inconsistent = diffValues(newState, planned, strictDiffRules(unknown))
    .filter(({ kind, path }) => kind !== "unknown" && !(kind === "reordered" && facts.isSet(path)))
    .filter((difference) => !comesFromGuessedReply(difference, writes, facts));
  const names = inconsistent.map(({ path }) => (facts.isSecret(path) ? String(path[0]) : patternOf(path)));
  return [...new Set(names)];
}

/**
 * Returns whether an inconsistency may exist only because the dry run made the reply up. That reply repeats the live
 * values that a PUT leaves out. The real API does so only for a default, or for a value that it assigns.
 */
function comesFromGuessedReply(difference: Difference, writes: readonly RecordedWrite[], facts: TypeFacts): boolean {
  const { path, before: appliedValue, after: plannedValue } = difference;
  if (facts.isAssignedByApi(plannedValue, path, undefined)) return true;
  // The real reply would cause the error too if the plan had a value, or if the applied value is the API's default.
  if (plannedValue !== null || isDeepStrictEqual(appliedValue, facts.defaultAt(path))) return false;

  const contains = (object: Json, value: Json): boolean => leafValues(object).some((leaf) => leaf.value === value);
  const isRepeatedFromLive = (value: Json): boolean =>
    writes.some(({ method, live }) => method === "PUT" && live.kind === "found" && contains(live.result, value));
  const appliedLeaves = leafValues(appliedValue);
  return appliedLeaves.length > 0 && appliedLeaves.every(({ value }) => isRepeatedFromLive(value));
}

/** Returns the provider's error message as one short line, without secrets or long values of the object. */
function safeMessage(message: string, facts: TypeFacts): string {
  const { before, after } = facts.change;
  const maskedValues = [...leafValues(before), ...leafValues(after)]
    .filter(({ path, value }) => String(value).length >= MIN_MASKED_LENGTH || facts.isSecret(path))
    .map(({ value }) => String(value));
  // The provider's API errors end with the JSON body of the reply, and contain the local server's random URL.
  const withoutBody = redact(message, maskedValues).replace(/\{[^]*/, "");
  const withoutUrl = withoutBody.replace(/http:\/\/127\.0\.0\.1:\d+\/[\w-]+/g, "");
  const withoutFinalPunctuation = oneLine(withoutUrl).replace(/[\s:.]+$/, "");
  return withoutFinalPunctuation.slice(0, MAX_MESSAGE_LENGTH);
}
