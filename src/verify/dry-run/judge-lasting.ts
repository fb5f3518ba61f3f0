// An update can change nothing and still be planned for ever. For example, the configuration leaves `read_replication`
// out, the API fills in its default again, and the next refresh reads that.
import { isDeepStrictEqual } from "node:util";
import { formatPath, isEmpty, isObject, type JsonObject, leaves, type Path, valueAt } from "../../base/json.js";
import { fingerprintOf } from "../acceptance.js";
import { diffRules, type Update } from "../judge-update.js";
import { hclLine } from "../values/describe-difference.js";
import { type Difference, diffValues } from "../values/diff-values.js";
import { notComputable, settableIn } from "../values/left-to-provider.js";
import { TypeFacts } from "../values/type-facts.js";
import { whyHarmless } from "../values/why-harmless.js";
import type { Judgement } from "../verification.js";
import type { Trial } from "./bench.js";

/** The harmless differences of an update that the refresh after its apply brings back. */
export function judgeLasting(trial: Trial, update: Update): Judgement[] {
  const { facts, wording, plan } = update;
  const { before, after, unknown, action, label } = facts.change;
  const { refreshed } = trial;
  if (action !== "update" || !refreshed) return [];
  const knownIn = (object: JsonObject): Difference[] =>
    diffValues(object, after, diffRules(update, unknown)).filter((one) => isPlanned(one, facts));
  const planned = knownIn(before);
  if (!planned.every((one) => whyHarmless(one, facts, plan) !== undefined)) return [];

  const judge = (path: Path, isCertain: boolean, what: string): Judgement => {
    const change = wording.changeAt(path);
    const live = facts.isHidden(path) ? undefined : settableIn(valueAt(before, path), path, facts);
    const remedy = live === undefined || path.length === 0 ? undefined : { path, value: live };
    const outcome = isCertain
      ? "Every plan after the apply would have this update"
      : "Later plans may have this update";
    const advice = remedy ? ` \`tfmend fix\` writes \`${hclLine(remedy)}\` where it can.` : "";
    return {
      address: label,
      level: isCertain ? "review" : "harmless",
      change: change || "update",
      reason: `${outcome}, since ${what}. It changes nothing.${advice}`,
      values: fingerprintOf([change, "lasting"], false),
      remedy,
      isLasting: true,
    };
  };
  // The reads after an upload give the live object, and not what the upload would leave.
  if (trial.writes.some(({ isUpload }) => isUpload)) return [];
  if (planned.length === 0) return withoutKnownDifference(refreshed, update, judge);

  const returning = new Set(knownIn(refreshed).map(({ path }) => formatPath(path)));
  return planned
    .filter(({ path }) => returning.has(formatPath(path)))
    .map((one) =>
      judge(one.path, isGivenAgain(one, trial, facts), `the API gives ${wording.nameOf(one.path)} back as it is now`),
    );
}

function isPlanned({ kind, path }: Difference, facts: TypeFacts): boolean {
  return kind !== "unknown" && !facts.isReadOnly(path) && !(kind === "reordered" && facts.isSet(path));
}

/** The dry run's reply repeats whatever a request leaves out. The API is known to do so only in these cases. */
function isGivenAgain({ path, before, holder }: Difference, { writes }: Trial, facts: TypeFacts): boolean {
  const isDefault = leaves(before, path).some((leaf) => facts.defaultAt(leaf.path) === leaf.value);
  const isEmptyText = before === "" && path.length === 1 && facts.isCosmetic(path);
  const isLeftAlone = writes.every(({ method }) => method === "PATCH");
  return isDefault || isEmptyText || isLeftAlone || facts.isAssigned(before, path, holder);
}

/** Where the apply and the refresh after it leave the state as it was, the next plan is the same as this one. */
function withoutKnownDifference(
  refreshed: JsonObject,
  { facts, plan }: Update,
  judge: (path: Path, isCertain: boolean, what: string) => Judgement,
): Judgement[] {
  const { before, unknown } = facts.change;
  const comesFromReference = unknown.some((path) => !facts.isReadOnly(path) && !facts.isOptionalComputed(path));
  const places = (object: JsonObject): string[] =>
    leaves(object)
      .map(({ path }) => formatPath(path))
      .sort();
  const hasSameSettings = isDeepStrictEqual(settableIn(refreshed, [], facts), settableIn(before, [], facts));
  if (comesFromReference || !hasSameSettings || !isDeepStrictEqual(places(refreshed), places(before))) return [];

  const leftOut = Object.keys(before)
    .filter((name) => plan.sourceOf(facts.change, name).kind === "unset" && facts.isOptionalComputed([name]))
    .filter((name) => isObject(before[name]) && !isEmpty(settableIn(before[name], [name], facts)))
    .map((name) => [name]);
  const likeliest = notComputable(facts, leftOut);
  const causes = likeliest.length > 0 ? likeliest : leftOut;
  if (causes.length === 0) return [judge([], false, "the provider plans it with no known difference")];
  return causes.map((path) =>
    judge(path, true, `the configuration leaves ${formatPath(path)} out, and the API sets it`),
  );
}
