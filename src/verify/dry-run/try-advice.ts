import { holdsValue, isObject, type Json, overlaps, valueAt, withValueAt } from "../../base/json.js";
import type { Change } from "../../terraform-plan/plan.js";
import { diffValues } from "../../type-facts/diff-values.js";
import { toPlannedChange } from "../../type-facts/planned-change.js";
import { diffRules } from "../rules/judge-update.js";
import { canSpoil } from "../spoilers.js";
import type { Update } from "../update.js";
import { adviceKey, type LiveValue, type RefusedAdvice } from "../verification.js";
import { Lane, type Means, withBench } from "./bench.js";
import { judgeWrites } from "./judge-writes.js";

/** The lines of advice for one update, each with the name of the change that it is to end. */
export interface Advised {
  readonly change: Change;
  readonly lines: readonly { readonly remedy: LiveValue; readonly ends: string }[];
}

/** Has the provider validate each update's advice as a whole, and dry-runs the update with it. */
export async function tryAdvice(
  advised: readonly Advised[],
  toUpdate: (change: Change) => Update,
  means: Means,
): Promise<RefusedAdvice> {
  const refused = new Map<string, string>();
  await withBench(means, (bench) =>
    bench.spread(advised, async ({ change, lines }, lane) => {
      const refuse = ({ path }: LiveValue, why: string): void => void refused.set(adviceKey(change.label, path), why);
      const valid = await validTogether(change, lines, { lane, toUpdate, refuse });
      if (valid.length === 0) return;

      const update = toUpdate(withAdvice(change, valid));
      const leftOut = valid.filter(({ remedy }) => remedy.value === null);
      const planned = leftOut.length > 0 ? await lane.plan(update.facts.change) : undefined;
      for (const { remedy } of leftOut) {
        if (holdsValue(valueAt(planned, remedy.path)))
          refuse(remedy, "The provider fills that in where the configuration leaves it out.");
      }
      if (isSpared(update)) return;
      const trial = await lane.try(update.facts.change);
      if (canSpoil(change, means.playbook)) lane.startAfresh();
      const left = judgeWrites(trial.writes, update, []).judgements.filter(({ level }) => level === "blocked");
      for (const { remedy, ends } of valid) {
        if (left.some(({ change: name }) => name === ends))
          refuse(remedy, "With the live value in the configuration, the provider's request would still change it.");
      }
    }),
  );
  return refused;
}

/** Where only spellings of "not set" differ with the advice, `fix` writes those too, and no request is sent. */
function isSpared(update: Update): boolean {
  const { before, after, unknown } = update.facts.change;
  return diffValues(before, after, diffRules(update, unknown)).every(
    ({ kind }) => kind === "unknown" || kind === "empty",
  );
}

interface Validating {
  readonly lane: Lane;
  readonly toUpdate: (change: Change) => Update;
  readonly refuse: (remedy: LiveValue, why: string) => void;
}

/** All the lines where the provider takes them together. Otherwise, one by one, each that it takes beside those before it. */
async function validTogether(
  change: Change,
  lines: Advised["lines"],
  { lane, toUpdate, refuse }: Validating,
): Promise<Advised["lines"]> {
  const errorsWith = (some: Advised["lines"]): Promise<string[]> => {
    const { facts, plan } = toUpdate(withAdvice(change, some));
    const advised = some.map(({ remedy }) => remedy.path[0]);
    const isWritten = (name: string): boolean => advised.includes(name) || plan.sourceOf(change, name).kind !== "unset";
    const written = Object.entries(toPlannedChange(facts).config).filter(([name]) => isWritten(name));
    return lane.validate(change.address.type, Object.fromEntries(written));
  };
  // A plan also holds what the provider fills in, which a configuration may not always say.
  const known = await errorsWith([]);
  const isValid = async (some: Advised["lines"]): Promise<boolean> =>
    (await errorsWith(some)).every((error) => known.includes(error));
  if (await isValid(lines)) return lines;

  const valid: Advised["lines"][number][] = [];
  for (const line of lines) {
    if (await isValid([...valid, line])) valid.push(line);
    else if (await isValid([line]))
      refuse(
        line.remedy,
        "The provider refuses its live value beside the other line. Write that one, and verify again.",
      );
    else refuse(line.remedy, "The provider refuses its live value in a configuration.");
  }
  return valid;
}

/** The update once these lines are in the configuration. A list is changed only after what lies inside it. */
function withAdvice(change: Change, lines: Advised["lines"]): Change {
  const remedies = lines.map(({ remedy }) => remedy).sort((a, b) => b.path.length - a.path.length);
  const after = remedies.reduce<Json>((values, { path, value }) => withValueAt(values, path, value), change.after);
  const unknown = change.unknown.filter((other) => !remedies.some(({ path }) => overlaps(path, other)));
  return { ...change, after: isObject(after) ? after : {}, unknown };
}
