import { isDeepStrictEqual } from "node:util";
import { holdsValue, isEmpty, type Json, leaves, overlaps, type Path, patternOf, valueAt } from "../../base/json.js";
import { oneLine } from "../../base/text/words.js";
import { isConcealed } from "../../playbook/secrets.js";
import { type Difference, type DiffRules, diffValues } from "../../type-facts/diff-values.js";
import { isWritable } from "../../type-facts/foreign-fields.js";
import { TypeFacts } from "../../type-facts/type-facts.js";
import { fingerprintOf } from "../acceptance.js";
import { diffRules } from "../rules/judge-update.js";
import { droppedByRequest, judgeDropped } from "../rules/outside-secrets.js";
import type { Update } from "../update.js";
import { whyHarmless } from "../values/why-harmless.js";
import type { Assessment, Level } from "../verification.js";
import { beforeAndAfter } from "./as-attributes.js";
import type { Write } from "./recorder.js";

/** A difference that the plan shows. Where the plan's own judgement passes it, that cannot stand for the request's. */
export interface Shown {
  readonly difference: Difference;
  readonly isObjectedTo: boolean;
}

export interface WriteFindings {
  /** What the requests would do that the plan does not show. */
  readonly judgements: Assessment[];
  /** Whether a request carries the live value at this place, as it is. */
  readonly keeps: (path: Path) => boolean;
  /** The requests whose bodies tfmend cannot read. */
  readonly uncompared: number;
}

/** Compares each write with the live object: a PUT replaces it, and a PATCH merges into it. `planned` is what the plan shows. */
export function judgeWrites(writes: readonly Write[], update: Update, planned: readonly Shown[]): WriteFindings {
  const assessments: Assessment[] = [];
  const comparisons: { before: Json; differences: Difference[] }[] = [];
  let uncompared = 0;
  for (const write of writes) {
    const { live, body } = write;
    const obstacle = judgeKind(write, update);
    if (obstacle) assessments.push(obstacle);
    else if (live.kind !== "found") continue;
    else if (body === undefined) uncompared++;
    else {
      const { before, after } = beforeAndAfter(write, live.result, body, update.facts);
      const differences = diffValues(before, after, rulesFor(update)).filter((one) => matters(one, update));
      comparisons.push({ before, differences });
      const news = differences.filter((difference) => !isShownByPlan(difference, planned, update));
      assessments.push(...news.map((difference) => describe(difference, write, update)));
    }
  }
  const keeps = (path: Path): boolean =>
    comparisons.some(
      ({ before, differences }) =>
        holdsValue(valueAt(before, path)) && !differences.some((other) => touches(other.path, path)),
    );
  return { judgements: assessments, keeps, uncompared };
}

/** An element of a list stays the same one without a secret that the API never shows, or a field that is news. */
function rulesFor(update: Update): DiffRules {
  const rules = diffRules(update, []);
  return { ...rules, isSlight: (one) => rules.isSlight(one) || !matters(one, update) || isNews(one, update.facts) };
}

/** A field is dropped that no request is known to write. Of a writable one, an empty value may well be its default. */
function isNews({ path, before, after }: Difference, facts: TypeFacts): boolean {
  return (
    after === null &&
    facts.isForeign(path) &&
    (!holdsValue(before) || !isWritable(path, facts.locate(path).pattern, facts))
  );
}

/** What can be said of a write without its body. */
function judgeKind({ method, path, live }: Write, { facts }: Update): Assessment | undefined {
  const request = `${method} ${oneLine(path)}`;
  const assessment = (level: Level, reason: string): Assessment => ({
    address: facts.change.label,
    level,
    change: "request",
    reason,
    values: fingerprintOf(request, false),
  });
  if (method === "DELETE") return assessment("blocked", `The update would send ${request}.`);
  const isOwnMethod = method !== "POST" || facts.requests?.update === "POST";
  if (!isOwnMethod) return assessment("blocked", `The update would send ${request}, which makes or starts something.`);
  if (live.kind === "unreadable")
    return assessment("review", `Its ${method} could not be compared with the live object. ${live.why}.`);
  const isMissing = live.kind === "absent" && facts.change.action === "update";
  return isMissing
    ? assessment("review", `The update would send ${request}, where tfmend finds no object to compare it with.`)
    : undefined;
}

function matters(difference: Difference, { facts, plan }: Update): boolean {
  const { path, before, after } = difference;
  if (whyHarmless(difference, facts, plan) !== undefined) return false;
  if ((after === null || before === null) && facts.isBeyondUpdate(path)) return false;
  // The API takes a secret, and returns nothing or a mask for it. Only the plan can tell whether it changes.
  return !(facts.isWriteOnly(path) && (isEmpty(before) || isConcealed(before)));
}

/** The plan's own judgement stands for a change that it objects to, and for any value that it shows being added. */
function isShownByPlan({ path, before }: Difference, planned: readonly Shown[], { facts }: Update): boolean {
  const isAddition = facts.isAsUnset(before, path);
  return planned.some(({ difference, isObjectedTo }) => {
    if (!touches(difference.path, path)) return false;
    if (isAddition && difference.kind !== "unknown" && difference.kind !== "empty") return true;
    return isObjectedTo && isSameValue(difference, path, before);
  });
}

/** Where the state is not as the live object, the plan's objection is about other values, and cannot stand for this one. */
function isSameValue(planned: Difference, path: Path, live: Json): boolean {
  const isInside = planned.path.length < path.length && overlaps(planned.path, path);
  const goesWithIt = isInside && isEmpty(planned.after);
  if (goesWithIt) return isDeepStrictEqual(valueAt(planned.before, path.slice(planned.path.length)), live);

  const known = new Set(leaves(planned.before).map(({ value }) => value));
  const isSamePlace = patternOf(planned.path) === patternOf(path);
  return isSamePlace && leaves(live).every(({ value }) => !value || known.has(value));
}

function touches(a: Path, b: Path): boolean {
  const names = (path: Path): Path => path.filter((step) => typeof step === "string");
  return overlaps(names(a), names(b));
}

/** Nothing of the request is quoted, and of the live object only what the schema knows to be no secret. */
function describe(difference: Difference, { method }: Write, update: Update): Assessment {
  const { facts, wording } = update;
  const secrets = droppedByRequest(difference, update);
  if (secrets.length > 0) return judgeDropped(secrets, update);
  const { path, before, after } = difference;
  const name = wording.nameOf(path);
  const live = `The live object has ${name}${facts.isForeign(path) ? ", which the provider does not know" : ` = ${wording.show(before, path)}`}`;
  const request = `the provider's ${method}`;

  let what = `${live}, and ${request} would change it`;
  if (facts.isAsUnset(before, path)) what = `The live object has no ${name}, and ${request} would set it`;
  else if (isEmpty(after)) what = `${live}, and ${request} would drop it`;
  else if (difference.kind === "reordered") what = `The order of ${name} would change with ${request}`;
  if (difference.kind === "members") what = `With ${request}, the live ${wording.describe(difference)}`;
  const objection = wording.objection(
    difference,
    facts.change.action === "update" ? `${what}. The plan does not show this` : what,
  );
  return isNews(difference, facts) ? { ...objection, level: "review", isForeign: true } : objection;
}
