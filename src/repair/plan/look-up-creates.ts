// Looks up whether the objects that a Terraform plan would create already exist, so that `tfmend plan` can import them
// instead. It works in rounds, parents first. If a record's `zone_id` is known only after apply, because the plan also
// creates the zone, then the zone is the record's parent: it is looked up in one round, and the record in the next.
//
// A label is an address as text. A pattern is an attribute's path without list indexes, such as `account.id`.
import type { AnalysisInputs } from "../../analysis/analysis.js";
import { importSupportOf } from "../../analysis/choose-destinations.js";
import { findDecision } from "../../analysis/find-decision.js";
import { groupBy } from "../../base/group-by.js";
import { isObject, type JsonObject, patternOf, textOf } from "../../base/json.js";
import type { ObjectToFind } from "../../pack/lookup.js";
import { apiPathFormat } from "../../playbook/import-id.js";
import { noLookupResolution, type Resolution } from "../../resolvers/resolution.js";
import { isSameProvider } from "../../state/state.js";
import type { Change, Plan } from "../../terraform-plan/plan.js";
import { whyNotImported } from "./creates-without-import.js";

interface LookUpCreatesContext {
  plan: Plan;
  inputs: AnalysisInputs;
  /** The stored ID of each instance in the state, by its new address. A create at such an address is skipped. */
  storedIds: ReadonlyMap<string, string>;
  /** The imports for instances in the state. They join the first round, so one error names every missing permission. */
  stateImports: ReadonlyMap<string, ObjectToFind>;
  /** The answers so far, by address. The answers for the creates are added to it. */
  resolutions: Map<string, Resolution>;
  /** Looks up objects, and adds the answers to `resolutions`. */
  lookUp: (wantedByAddress: ReadonlyMap<string, ObjectToFind>) => Promise<void>;
}

interface PendingCreate {
  readonly change: Change;
  /** For each unknown attribute such as `zone_id`, the address of the instance whose ID it will be. */
  readonly parents: ReadonlyMap<string, string>;
}

/** Adds an answer to `resolutions` for each create of the provider that is being upgraded. */
export async function lookUpCreates(context: LookUpCreatesContext): Promise<void> {
  const { plan, inputs, storedIds, stateImports, resolutions, lookUp } = context;
  const creates = plan.changes.filter(
    ({ action, provider, label }) =>
      action === "create" && isSameProvider(provider, inputs.playbook.pack.source) && !storedIds.has(label),
  );
  const pending = new Map<string, PendingCreate>(
    creates.map((change) => [change.label, { change, parents: parentsOf(change, plan) }]),
  );
  const formerIds = findFormerIds(plan);
  // No import can replace these creates, so the apply creates them even if they exist, and only then are their IDs
  // known.
  const notImported = new Set(
    creates.filter(({ address }) => whyNotImported(address, inputs)).map(({ label }) => label),
  );
  // Returns the `id` that a parent will have. That is the last part of its import ID, or else its `id` in the state.
  const idOf = (label: string): string | undefined => {
    if (notImported.has(label)) return undefined;
    const resolution = resolutions.get(label);
    if (!resolution) return storedIds.get(label);
    return resolution.kind === "found" ? resolution.importId.split("/").at(-1) : undefined;
  };

  // The objects to look up in this round, by address.
  let round = new Map(stateImports);
  do {
    const batch = nextBatch(pending, round);
    for (const { change, parents } of batch) {
      const parentIds = new Map<string, string>();
      for (const [pattern, parent] of parents) {
        const id = idOf(parent);
        if (id) parentIds.set(pattern, id);
      }
      const wanted = toWanted(change, parentIds, plan, inputs);
      // Only a resolution has a `kind`. It is returned if no lookup is possible.
      if ("kind" in wanted) resolutions.set(change.label, wanted);
      else round.set(change.label, { ...wanted, hints: (formerIds.get(change.label) ?? []).map(({ id }) => id) });
      pending.delete(change.label);
    }
    await lookUp(round);
    for (const create of batch) resolveFromParents(create, resolutions, notImported);
    round = new Map();
  } while (pending.size);
}

/** Returns the pending creates whose parents have all been looked up. `round` is what is about to be looked up. */
function nextBatch(
  pending: ReadonlyMap<string, PendingCreate>,
  round: ReadonlyMap<string, ObjectToFind>,
): PendingCreate[] {
  const isUnanswered = (label: string): boolean => pending.has(label) || round.has(label);
  const ready = [...pending.values()].filter(({ parents }) => ![...parents.values()].some(isUnanswered));
  // Terraform refuses a cycle, but a hand-made plan could have one, and must not make this loop forever.
  const isStuck = ready.length === 0 && round.size === 0;
  return isStuck ? [...pending.values()] : ready;
}

/**
 * Replaces an `unknown` answer if a parent explains it. For example, a record in a zone that does not exist yet is new
 * too. It updates `resolutions` and `notImported`.
 */
function resolveFromParents(
  { change: { label }, parents }: PendingCreate,
  resolutions: Map<string, Resolution>,
  notImported: Set<string>,
): void {
  if (resolutions.get(label)?.kind !== "unknown") return;
  const newParent = [...parents.values()].find((parent) => resolutions.get(parent)?.kind === "missing");
  if (newParent) {
    resolutions.set(label, { kind: "missing", searched: `It belongs to ${newParent}, which does not exist yet.` });
    return;
  }
  const parentWithoutId = [...parents.values()].find((parent) => notImported.has(parent));
  if (!parentWithoutId) return;
  notImported.add(label);
  resolutions.set(label, {
    kind: "unknown",
    reason: `It belongs to ${parentWithoutId}, whose ID is known only once the plan has created it.`,
    planCreatesParent: true,
  });
}

/** Returns, for each unknown attribute such as `zone_id` or `account.id`, the instance whose ID it will be. */
function parentsOf(change: Change, plan: Plan): Map<string, string> {
  // This matches `zone_id` and `account.id`, but not the instance's own `id`.
  const idPatterns = change.unknown.map(patternOf).filter((pattern) => /^\w+[_.]id$/.test(pattern));
  const parents = new Map<string, string>();
  for (const pattern of idPatterns) {
    const source = plan.sourceOf(change, pattern);
    if (source.kind === "id-of") parents.set(pattern, source.label);
  }
  return parents;
}

/**
 * Returns the IDs that other resources in the state hold for each created instance. For example, if a pool's `monitor`
 * is to become the ID of a created monitor, the pool's present `monitor` hints at which live monitor that is.
 */
function findFormerIds(plan: Plan): Map<string, { id: string }[]> {
  const formerIds: { label: string; id: string }[] = [];
  for (const change of plan.changes) {
    const topLevelNames = change.unknown.filter((path) => path.length === 1).map(patternOf);
    for (const name of topLevelNames) {
      const id = textOf(change.before[name]);
      if (!id) continue;
      const source = plan.sourceOf(change, name);
      if (source.kind === "id-of") formerIds.push({ label: source.label, id });
    }
  }
  return groupBy(formerIds, ({ label }) => label);
}

/** Returns the object to look up for a create or, if no lookup is possible, the final answer for it. */
function toWanted(
  change: Change,
  parentIds: ReadonlyMap<string, string>,
  plan: Plan,
  inputs: AnalysisInputs,
): ObjectToFind | Resolution {
  const { type } = change.address;
  const { playbook } = inputs;
  const decision = findDecision(inputs.decisions, change.address);
  // If no import can replace the create, the lookup only informs the reviewer, and its failure stops nothing.
  const isOptional = whyNotImported(change.address, inputs) !== undefined;
  const importSupport = importSupportOf(type, inputs.target, playbook);
  const { api } = playbook.forType(type);
  // A type that cannot be imported can still be looked up, by the parts of its API path.
  const format = "format" in importSupport ? importSupport.format : api && apiPathFormat(api);
  if (isOptional && !playbook.pack.service) {
    return { kind: "unknown", reason: `tfmend has no lookups for ${playbook.pack.name}.` };
  }
  if (format === undefined) return noLookupResolution(type, playbook);

  // An attribute that the configuration leaves to the provider is unknown too, but says nothing about the object.
  const unknown = change.unknown
    .map(patternOf)
    .filter((pattern) => !parentIds.has(pattern) && plan.sourceOf(change, pattern).kind !== "unset");
  return {
    type,
    format,
    attributes: withParentIds(change.after, parentIds),
    unknown,
    // The user can give the import ID in tfmend.yaml.
    pinned: decision?.action === "reimport" && !isOptional ? decision.id : undefined,
    isOptional,
  };
}

/** Returns the planned attributes with the IDs filled in. A pattern has one step or two: `zone_id` or `account.id`. */
function withParentIds(planned: JsonObject, parentIds: ReadonlyMap<string, string>): JsonObject {
  const attributes: JsonObject = { ...planned };
  for (const [pattern, id] of parentIds) {
    const [name = "", nestedName] = pattern.split(".");
    const value = attributes[name];
    const otherFields = isObject(value) ? value : {};
    attributes[name] = nestedName ? { ...otherFields, [nestedName]: id } : id;
  }
  return attributes;
}
