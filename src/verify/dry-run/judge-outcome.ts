import { isDeepStrictEqual } from "node:util";
import { type Json, type JsonObject, leaves, patternOf } from "../../base/json.js";
import { redact } from "../../base/text/redact.js";
import { listed, oneLine } from "../../base/text/words.js";
import { type Difference, diffValues } from "../../type-facts/diff-values.js";
import { TypeFacts } from "../../type-facts/type-facts.js";
import { fingerprintOf } from "../acceptance.js";
import type { Assessment, Level } from "../verification.js";
import type { Trial } from "./bench.js";
import type { Write } from "./recorder.js";

const LONGEST_WORDS = 300;
/** A value this long is masked in the provider's words whether or not anything marks it as a secret. */
const LONG_VALUE = 12;

/** The errors and crashes that the real apply, or the plan after it, would meet. */
export function judgeOutcome({ applied, next, refusals, writes }: Trial, facts: TypeFacts): Assessment[] {
  const judge = (level: Level, reason: string): Assessment[] => [
    { address: facts.change.label, level, change: "apply", reason, values: fingerprintOf(reason, false) },
  ];
  const [refusal] = refusals;
  if (applied.kind === "hang")
    return judge("review", "The provider did not finish this change in the dry run, so it was not checked.");
  if (applied.kind === "error" && refusal !== undefined)
    return judge(
      "review",
      `The dry run could not give the provider what it asked for, so this change was not checked. ${refusal}.`,
    );
  if (applied.kind === "error" && writes.some(({ live }) => live.kind !== "found"))
    return judge(
      "review",
      `The dry run had to guess the API's reply, and the provider did not take it: ${quote(applied.words, facts)}.`,
    );
  if (applied.kind !== "done") {
    const verb = applied.kind === "crash" ? "crashes" : "fails";
    return judge("blocked", `The provider ${verb} when it applies this change: ${quote(applied.words, facts)}.`);
  }

  // The reply to an upload cannot be told from the live object.
  const broken = writes.some(({ isUpload }) => isUpload) ? [] : brokenPromises(applied.state, writes, facts);
  if (broken.length > 0)
    return judge(
      "blocked",
      `The apply would fail with "inconsistent result": the provider gives ${listed(broken)} another value than it planned.`,
    );
  if (next?.kind === "crash")
    return judge("blocked", `The provider would crash in the plan after the apply: ${quote(next.words, facts)}.`);
  return [];
}

/** Terraform refuses a result in which a value that was known in the plan has become another. */
function brokenPromises(state: JsonObject, writes: readonly Write[], facts: TypeFacts): string[] {
  const { after, unknown } = facts.change;
  const differences = diffValues(state, after, {
    unknown,
    isAsUnset: (value) => value === null,
    isSlight: ({ kind }) => kind === "unknown",
  });
  const broken = differences
    .filter(({ kind, path }) => kind !== "unknown" && !(kind === "reordered" && facts.isSet(path)))
    .filter((difference) => !restsOnGuess(difference, writes, facts));
  return [...new Set(broken.map(({ path }) => (facts.isHidden(path) ? String(path[0]) : patternOf(path))))];
}

/** The dry run's reply repeats the live values that a PUT leaves out. The API's own does so only for a default, or for what it assigns. */
function restsOnGuess(
  { path, before: result, after: planned }: Difference,
  writes: readonly Write[],
  facts: TypeFacts,
): boolean {
  if (facts.isAssigned(planned, path, undefined)) return true;
  if (planned !== null || isDeepStrictEqual(result, facts.defaultAt(path))) return false;
  const holds = (object: Json | undefined, value: Json): boolean => leaves(object).some((leaf) => leaf.value === value);
  const wasRepeated = (value: Json): boolean =>
    writes.some(({ method, live }) => method === "PUT" && live.kind === "found" && holds(live.result, value));
  return leaves(result).length > 0 && leaves(result).every(({ value }) => wasRepeated(value));
}

function quote(words: string, facts: TypeFacts): string {
  const { before, after } = facts.change;
  const values = [...leaves(before), ...leaves(after)]
    .filter(({ path, value }) => String(value).length >= LONG_VALUE || facts.isHidden(path))
    .map(({ value }) => String(value));
  // The SDK's errors end with the body of the reply, and name the recorder's address.
  const short = redact(words, values)
    .replace(/\{[^]*/, "")
    .replace(/http:\/\/127\.0\.0\.1:\d+\/[\w-]+/g, "");
  return oneLine(short)
    .replace(/[\s:.]+$/, "")
    .slice(0, LONGEST_WORDS);
}
