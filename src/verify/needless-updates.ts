import { isDeepStrictEqual } from "node:util";
import {
  isEmpty,
  isWithin,
  type Json,
  type JsonObject,
  leaves,
  type Path,
  valueAt,
  withValueAt,
} from "../base/json.js";
import type { Playbook } from "../playbook/playbook.js";
import type { Settlement } from "../state/settlement.js";
import { isProvider, managedInstances, type State } from "../state/state.js";
import type { Change, Plan } from "../terraform-plan/plan.js";
import { type Difference, diffValues } from "../type-facts/diff-values.js";
import { TypeFacts } from "../type-facts/type-facts.js";
import { Lane, type Means, withBench } from "./dry-run/bench.js";
import { matchOriginals } from "./match-originals.js";
import { judgeChange } from "./rules/judge-change.js";
import { canSpoil } from "./spoilers.js";
import type { Update } from "./update.js";
import { Wording } from "./values/describe-difference.js";

/**
 * Finds the planned values that need not be sent. Each passes two tests on the provider: to send it would leave the
 * live object as it is, and a refresh keeps it once the state has it. The plan may be one that did not refresh.
 */
export async function findSettlements(plan: Plan, original: State, means: Means): Promise<Map<string, Settlement>> {
  const { playbook } = means;
  const candidates = plan.changes.filter((change) => mayKeepStored(change, playbook));
  const settlements = new Map<string, Settlement>();
  if (candidates.length === 0) return settlements;
  const matches = matchOriginals(managedInstances(original, playbook.pack.source), plan, playbook);
  const originalOf = new Map(matches.map(({ change, instance }) => [change, instance]));

  await withBench(means, async (bench) => {
    bench.readAhead(candidates);
    await bench.spread(candidates, async (change, lane) => {
      const updateOf = (tried: Change): Update => {
        const facts = new TypeFacts(playbook, bench.schemas.types.get(change.address.type), tried);
        return { facts, wording: new Wording(facts, []), plan, original: originalOf.get(change), covering: [] };
      };
      const values = await settle(change, lane, updateOf);
      if (!isEmpty(values))
        settlements.set(change.label, {
          values,
          stored: change.before,
          secrets: secretsIn(values, updateOf(change).facts),
        });
    });
  });
  return settlements;
}

/** Most refreshes replace every value with the API's, and then the state has no say. Some keep the stored order of a list. */
function mayKeepStored(change: Change, { pack }: Playbook): boolean {
  const { action, address, provider } = change;
  const requests = pack.releases?.requestsOf(address.type);
  if (action !== "update" || !isProvider(provider, pack.source) || !requests?.update) return false;
  return requests.readsStored === true || requests.notRead !== undefined || isReordered(change);
}

function isReordered({ before, after, unknown }: Change): boolean {
  const rules = {
    unknown,
    isAsUnset: (value: Json) => value === null,
    isSlight: ({ kind }: Difference) => kind === "unknown" || kind === "reordered",
  };
  return diffValues(before, after, rules).some(({ kind }) => kind === "reordered");
}

async function settle(change: Change, lane: Lane, updateOf: (tried: Change) => Update): Promise<JsonObject> {
  const { type } = change.address;
  const { facts } = updateOf(change);
  const changing = Object.keys(change.after).filter(
    (name) => mayBeStored(name, facts) && differs(change, change.before, name),
  );
  const mayBeKept = (name: string): boolean => facts.requests?.readsStored ?? isPartlyUnread(name, facts);
  if (changing.length === 0 || !(changing.some(mayBeKept) || isReordered(change))) return {};

  const refreshed = await lane.refresh(type, change.before);
  const open = refreshed ? changing.filter((name) => differs(change, refreshed, name)) : [];
  if (!refreshed || open.length === 0) return {};

  const planned = change.unknown.reduce<Json>(
    (values, path) => withValueAt(values, path, valueAt(refreshed, path) ?? null),
    change.after,
  );
  const valuesOf = (names: readonly string[]): JsonObject =>
    Object.fromEntries(names.map((name) => [name, valueAt(planned, [name]) ?? null]));
  const afterwards = await lane.refresh(type, { ...change.before, ...valuesOf(open) });
  const kept = afterwards ? open.filter((name) => !differs(change, afterwards, name)) : [];
  if (kept.length === 0) return {};

  const tried = { ...change, before: refreshed, after: { ...refreshed, ...valuesOf(kept) }, unknown: [] };
  return valuesOf(await changingNothing(kept, updateOf(tried), lane));
}

/** Those of some attributes that the dry run of an update shows to be live already. */
async function changingNothing(names: readonly string[], update: Update, lane: Lane): Promise<string[]> {
  const { change, playbook } = update.facts;
  const trial = await lane.try(change);
  if (canSpoil(change, playbook)) lane.startAfresh();
  const { judgements: assessments, uncompared } = judgeChange(update, {
    explained: new Map(),
    hasOriginal: true,
    trial,
  });
  // What this write would drop besides is no reason against sparing it.
  const doubts = assessments
    .filter(({ level, isForeign, isLasting }) => level !== "harmless" && !isForeign && !isLasting)
    .map((assessment) => assessment.change);
  const wasCompared = uncompared === 0 && trial.writes.length > 0 && !doubts.includes("request");
  return wasCompared ? names.filter((name) => !doubts.some((doubt) => isWithin(doubt, [name]))) : [];
}

/**
 * A patch is for a person to read, so a secret must be one that it can copy from elsewhere in the entry. Nor does a plan
 * give the type of a dynamic list or object.
 */
function mayBeStored(name: string, facts: TypeFacts): boolean {
  const { change } = facts;
  const [stored, planned] = [change.before, change.after].map((object) =>
    secretsIn({ [name]: object[name] ?? null }, facts),
  );
  const changesSecret = !isDeepStrictEqual(stored, planned);
  const liesInDynamic = ({ path }: { path: Path }): boolean => facts.locate(path.slice(0, -1)).shape === "dynamic";
  const isUntyped = facts.isForeign([name]) || leaves(change.after[name], [name]).some(liesInDynamic);
  return !changesSecret && !isUntyped && !facts.isReadOnly([name]);
}

function secretsIn(object: JsonObject, facts: TypeFacts): Set<Json> {
  return new Set(leaves(object).flatMap(({ path, value }) => (value && facts.isHidden(path) ? [value] : [])));
}

function isPartlyUnread(name: string, { requests }: TypeFacts): boolean {
  return requests?.notRead?.some((pattern) => isWithin(pattern, [name])) === true;
}

/** Whether an object has another value than the plan for an attribute, as far as the plan knows it. */
function differs({ after, unknown }: Change, object: JsonObject, name: string): boolean {
  const differences = diffValues(
    { [name]: object[name] ?? null },
    { [name]: after[name] ?? null },
    {
      unknown: unknown.filter(([first]) => first === name),
      isAsUnset: (value) => value === null,
      isSlight: ({ kind }) => kind === "unknown",
    },
  );
  return differences.some(({ kind }) => kind !== "unknown");
}
