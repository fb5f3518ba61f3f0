// Terraform plans some updates only because the state lacks a value that is already live. For example, v5's refresh
// does not read a cron trigger's `schedules`. If the state has null there, Terraform plans to set
// `[{ cron = "0 0 * * *" }]`, although the live trigger has that schedule.
//
// `tfmend plan` avoids such an update by patching the value into the state. This file finds the values, by running the
// real provider against a local server that passes no write on (a dry run).
import { isDeepStrictEqual } from "node:util";
import {
  isEmpty,
  isWithinPatterns,
  type Json,
  type JsonObject,
  leafValues,
  type Path,
  valueAt,
  withValueAt,
} from "../base/json.js";
import type { Playbook } from "../playbook/playbook.js";
import { isSameProvider, managedInstances, type State } from "../state/state.js";
import type { ValuesToStore } from "../state/values-to-store.js";
import type { Change, Plan } from "../terraform-plan/plan.js";
import { type DiffRules, diffValues, strictDiffRules } from "../type-facts/diff-values.js";
import { TypeFacts } from "../type-facts/type-facts.js";
import type { ChangeContext, GetChangeContext } from "./change-context.js";
import { type DryRunContext, withProviderPool } from "./dry-run/provider-pool.js";
import type { ProviderProcess } from "./dry-run/provider-process.js";
import { canCorruptEncoders } from "./encoder-fault.js";
import { matchOriginals } from "./match-originals.js";
import { judgeChange } from "./rules/judge-change.js";
import { DifferenceDescriber } from "./values/difference-describer.js";

/**
 * Returns, by address, the planned values that can be stored instead of sent. Each value passes two tests on the
 * provider: a refresh keeps the value once the state has it, and sending the value would leave the live object as it
 * is. `plan` is a Terraform plan, which may have been made without a refresh. `original` is the state before the
 * upgrade.
 */
export async function findAvoidableUpdates(
  plan: Plan,
  original: State,
  context: DryRunContext,
): Promise<Map<string, ValuesToStore>> {
  const { playbook } = context;
  const candidates = plan.changes.filter((change) => mayBeAvoidable(change, playbook));
  const byAddress = new Map<string, ValuesToStore>();
  if (candidates.length === 0) return byAddress;
  const matches = matchOriginals(managedInstances(original, playbook.pack.source), plan, playbook);
  const originalByChange = new Map(matches.map(({ change, instance }) => [change, instance]));

  await withProviderPool(context, async (pool) => {
    pool.readAhead(candidates);
    await pool.runJobs(candidates, async (change, provider) => {
      // `variant` is the change itself, or a copy of it with other values. No message is shown from here, so the
      // describer gets no secrets to mask.
      const contextOf = (variant: Change): ChangeContext => {
        const facts = new TypeFacts(playbook, pool.schemas.types.get(change.address.type), variant);
        const describer = new DifferenceDescriber(facts, []);
        return { facts, describer, plan, original: originalByChange.get(change), coveringInstances: [] };
      };
      const values = await findValuesToStore(change, provider, contextOf);
      if (isEmpty(values)) return;
      const secrets = secretsIn(values, contextOf(change).facts);
      byAddress.set(change.label, { values, attributesBeforePatch: change.before, secrets });
    });
  });
  return byAddress;
}

/**
 * Returns whether a patched value could survive the refresh of this update's object. Most refreshes replace every value
 * with the API's. Some keep a stored value that means the same (`readsStored`), skip some attributes (`notRead`), or
 * keep the stored order of a list.
 */
function mayBeAvoidable(change: Change, { pack }: Playbook): boolean {
  const { action, address, provider } = change;
  const requests = pack.releases?.requestsOf(address.type);
  // Without `requests.update`, an update is not known to send any request, so there is nothing to avoid.
  if (action !== "update" || !isSameProvider(provider, pack.source) || !requests?.update) return false;
  return requests.readsStored === true || requests.notRead !== undefined || reordersList(change);
}

function reordersList({ before, after, unknown }: Change): boolean {
  const rules: DiffRules = {
    ...strictDiffRules(unknown),
    isSameElementDespite: ({ kind }) => kind === "unknown" || kind === "reordered",
  };
  return diffValues(before, after, rules).some(({ kind }) => kind === "reordered");
}

/** Returns the top-level attributes of one update that pass both tests, with their planned values. */
async function findValuesToStore(
  change: Change,
  provider: ProviderProcess,
  contextOf: GetChangeContext,
): Promise<JsonObject> {
  const { type } = change.address;
  const { facts } = contextOf(change);
  const changingNames = Object.keys(change.after).filter(
    (name) => canBePatched(name, facts) && differsFromPlan(change, change.before, name),
  );
  if (changingNames.length === 0) return {};
  const maySurviveRefresh = (name: string): boolean => facts.requests?.readsStored ?? isPartlyUnread(name, facts);
  if (!changingNames.some(maySurviveRefresh) && !reordersList(change)) return {};

  // A difference that a refresh removes by itself needs no patch.
  const refreshed = await provider.refresh(type, change.before);
  if (!refreshed) return {};
  const differingNames = changingNames.filter((name) => differsFromPlan(change, refreshed, name));
  if (differingNames.length === 0) return {};

  // A value that is known only after apply cannot be stored, so the refreshed value takes its place.
  let planned: Json = change.after;
  for (const path of change.unknown) planned = withValueAt(planned, path, valueAt(refreshed, path) ?? null);
  const plannedValuesOf = (names: readonly string[]): JsonObject =>
    Object.fromEntries(names.map((name) => [name, valueAt(planned, [name]) ?? null]));

  // The first test: with the planned values in the state, a refresh keeps them.
  const refreshedWithPatch = await provider.refresh(type, { ...change.before, ...plannedValuesOf(differingNames) });
  if (!refreshedWithPatch) return {};
  const keptNames = differingNames.filter((name) => !differsFromPlan(change, refreshedWithPatch, name));
  if (keptNames.length === 0) return {};

  // The second test: an update that sends only those values changes nothing.
  const update = { ...change, before: refreshed, after: { ...refreshed, ...plannedValuesOf(keptNames) }, unknown: [] };
  return plannedValuesOf(await namesAlreadyLive(keptNames, contextOf(update), provider));
}

/** Dry-runs an update, and returns those of the named attributes whose planned values are already live. */
async function namesAlreadyLive(
  names: readonly string[],
  context: ChangeContext,
  provider: ProviderProcess,
): Promise<string[]> {
  const { change, playbook } = context.facts;
  const dryRun = await provider.dryRun(change);
  // Because of a bug in the provider, some updates make the later requests of the same process lose values.
  if (canCorruptEncoders(change, playbook)) provider.restart();
  const result = judgeChange(context, { checkedLists: new Map(), hasOriginalState: true, dryRun });
  // The write may also drop a field that the provider does not know (`isOutsideSchema`), or be planned again after
  // every apply (`isLasting`). Neither is a reason against avoiding the write.
  const harmfulChanges = result.assessments
    .filter(({ level, isOutsideSchema, isLasting }) => level !== "harmless" && !isOutsideSchema && !isLasting)
    .map((assessment) => assessment.change);
  // The name "request" marks a request that could not be compared with the live object.
  const wasCompared =
    result.unreadableRequests === 0 && dryRun.writes.length > 0 && !harmfulChanges.includes("request");
  if (!wasCompared) return [];
  return names.filter((name) => !harmfulChanges.some((harmful) => isWithinPatterns(harmful, [name])));
}

/** Returns whether a patch can write the planned value of a top-level attribute into the state. */
function canBePatched(name: string, facts: TypeFacts): boolean {
  const { before, after } = facts.change;
  // A person reads the patch, so the patch must not spell out a secret. It can only copy a secret that the state entry
  // has already.
  const storedSecrets = secretsIn({ [name]: before[name] ?? null }, facts);
  const plannedSecrets = secretsIn({ [name]: after[name] ?? null }, facts);
  const changesSecret = !isDeepStrictEqual(storedSecrets, plannedSecrets);
  // The state stores a dynamic attribute together with its type, and a Terraform plan does not say which type a dynamic
  // list or object has.
  const isInDynamic = ({ path }: { path: Path }): boolean => facts.locate(path.slice(0, -1)).shape === "dynamic";
  const isUntyped = facts.isOutsideSchema([name]) || leafValues(after[name], [name]).some(isInDynamic);
  return !changesSecret && !isUntyped && !facts.isReadOnly([name]);
}

/** Returns the values of the secrets in some top-level attributes. An empty secret does not count. */
function secretsIn(object: JsonObject, facts: TypeFacts): Set<Json> {
  const secretLeaves = leafValues(object).filter(({ path, value }) => value && facts.isSecret(path));
  return new Set(secretLeaves.map(({ value }) => value));
}

/** Returns whether a refresh skips a top-level attribute, or some part of it. */
function isPartlyUnread(name: string, { requests }: TypeFacts): boolean {
  return requests?.notRead?.some((pattern) => isWithinPatterns(pattern, [name])) === true;
}

/** Returns whether a top-level attribute of `object` differs from its planned value. Unknown values do not count. */
function differsFromPlan({ after, unknown }: Change, object: JsonObject, name: string): boolean {
  const rules = strictDiffRules(unknown.filter(([attribute]) => attribute === name));
  const differences = diffValues({ [name]: object[name] ?? null }, { [name]: after[name] ?? null }, rules);
  return differences.some(({ kind }) => kind !== "unknown");
}
