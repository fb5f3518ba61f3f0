// An update can change nothing and still be planned for ever. For example, the configuration leaves `read_replication`
// out, the API fills in its default again, and the next refresh reads that.
import { isDeepStrictEqual } from "node:util";
import {
  formatPath,
  holdsValue,
  isEmpty,
  isObject,
  type JsonObject,
  leaves,
  type Path,
  valueAt,
} from "../../base/json.js";
import { type Difference, diffValues } from "../../type-facts/diff-values.js";
import { notComputable, settableIn } from "../../type-facts/left-to-provider.js";
import { TypeFacts } from "../../type-facts/type-facts.js";
import { fingerprintOf } from "../acceptance.js";
import { diffRules } from "../rules/judge-update.js";
import type { Update } from "../update.js";
import { whyHarmless } from "../values/why-harmless.js";
import type { Assessment } from "../verification.js";
import type { Trial } from "./bench.js";

/** The harmless differences of an update that the refresh after its apply brings back, or has brought back. */
export function judgeLasting(trial: Trial, update: Update): Assessment[] {
  const { facts, wording, plan, wasApplied } = update;
  const { before, after, unknown, action } = facts.change;
  const { refreshed } = trial;
  // The reads after an upload give the live object, and not what the upload would leave.
  if (action !== "update" || !refreshed || trial.writes.some(({ isUpload }) => isUpload)) return [];
  const knownIn = (object: JsonObject): Difference[] =>
    diffValues(object, after, diffRules(update, unknown)).filter((one) => isPlanned(one, facts));
  const planned = knownIn(before);
  if (!planned.every((one) => whyHarmless(one, facts, plan) !== undefined)) return [];
  const reopened = plannedAgain(trial, refreshed, update);
  if (reopened.length > 0) return reopened;
  if (planned.length === 0) return withoutKnownDifference(refreshed, update);

  const returning = new Set(knownIn(refreshed).map(({ path }) => formatPath(path)));
  return planned.flatMap((difference) => {
    const { path } = difference;
    const cause = `the API gives ${wording.nameOf(path)} back as it is now`;
    const returns = returning.has(formatPath(path));
    if (returns && isGivenAgain(difference, trial, facts)) return [lasting(path, "certain", cause, update)];
    if (wasApplied) return [lasting(path, "seen", cause, update)];
    return returns ? [lasting(path, "possible", cause, update)] : [];
  });
}

/** The provider's own next plan may drop a value that the configuration leaves out, and that the API gives. */
function plannedAgain({ next }: Trial, refreshed: JsonObject, update: Update): Assessment[] {
  if (next?.kind !== "done") return [];
  const { facts, plan } = update;
  const isLeftOut = (name: string): boolean =>
    facts.isOptionalComputed([name]) && plan.sourceOf(facts.change, name).kind === "unset";
  return Object.keys(refreshed)
    .filter((name) => isLeftOut(name) && holdsValue(refreshed[name]) && next.state[name] === null)
    .map((name) => lasting([name], "certain", `the API gives ${name}, and the provider plans to drop it`, update));
}

const OUTCOMES = {
  certain: "Every plan after the apply would have this update",
  seen: "The apply has not ended this update",
  possible: "Later plans may have this update",
};

function lasting(path: Path, certainty: keyof typeof OUTCOMES, cause: string, { facts, wording }: Update): Assessment {
  const change = path.length > 0 ? wording.changeAt(path) : "update";
  const live = { path, value: settableIn(valueAt(facts.change.before, path), path, facts) };
  const remedy = certainty !== "possible" && path.length > 0 && wording.mayAdvise(live) ? live : undefined;
  const advice = remedy ? " `tfmend fix` writes the live value where it can." : "";
  return {
    address: facts.change.label,
    level: certainty === "certain" ? "review" : "harmless",
    change,
    reason: `${OUTCOMES[certainty]}, since ${cause}. It changes nothing.${advice}`,
    values: fingerprintOf([change, "lasting"], false),
    remedy,
    isLasting: true,
  };
}

function isPlanned({ kind, path }: Difference, facts: TypeFacts): boolean {
  return kind !== "unknown" && !facts.isReadOnly(path) && !(kind === "reordered" && facts.isSet(path));
}

/** The dry run's reply repeats whatever a request leaves out. The API is known to do so only in these cases. */
function isGivenAgain({ kind, path, before, after, holder }: Difference, { writes }: Trial, facts: TypeFacts): boolean {
  const isDefault = leaves(before, path).some((leaf) => facts.defaultAt(leaf.path) === leaf.value);
  const isEmptyText = before === "" && path.length === 1 && facts.isCosmetic(path);
  const isLeftAlone = writes.every(({ method }) => method === "PATCH");
  // The reply had the planned value, so it is the provider's refresh that spells it another way.
  const isRespelled = kind === "value" && after !== null;
  return isRespelled || isDefault || isEmptyText || isLeftAlone || facts.isAssigned(before, path, holder);
}

/** Where the apply and the refresh after it leave the state as it was, the next plan is the same as this one. */
function withoutKnownDifference(refreshed: JsonObject, update: Update): Assessment[] {
  const { facts, plan } = update;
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
  if (causes.length === 0) return [lasting([], "possible", "the provider plans it with no known difference", update)];
  return causes.map((path) =>
    lasting(path, "certain", `the configuration leaves ${formatPath(path)} out, and the API sets it`, update),
  );
}
