import type { Inputs } from "../../analysis/analysis.js";
import { importOf } from "../../analysis/choose-destinations.js";
import { findDecision } from "../../analysis/find-decision.js";
import { groupBy } from "../../base/group-by.js";
import { isObject, type JsonObject, patternOf, textOf } from "../../base/json.js";
import type { Wanted } from "../../pack/lookup.js";
import { apiFormat } from "../../playbook/import-id.js";
import { type Resolution, withoutLookup } from "../../resolvers/resolution.js";
import { isProvider } from "../../state/state.js";
import type { Change, Plan } from "../../terraform-plan/plan.js";
import { whyNotImported } from "./left-to-plan.js";

interface Creates {
  plan: Plan;
  inputs: Inputs;
  /** The stored ID of each address that the state's own entries go to. These are not the plan's to settle. */
  storedIds: ReadonlyMap<string, string>;
  /** Looked up with the first round, so that one error names every missing permission. */
  alongside: ReadonlyMap<string, Wanted>;
  resolutions: Map<string, Resolution>;
  lookUp: (wanted: ReadonlyMap<string, Wanted>) => Promise<void>;
}

/** Looks up what a plan would create, parents before the children that need their IDs. */
export async function findCreated({ plan, inputs, storedIds, alongside, resolutions, lookUp }: Creates): Promise<void> {
  const creates = plan.changes.filter(
    ({ action, provider, label }) =>
      action === "create" && isProvider(provider, inputs.playbook.pack.source) && !storedIds.has(label),
  );
  const pending = new Map(creates.map((change) => [change.label, { change, parents: parentsOf(change, plan) }]));
  const hints = findHints(plan);
  const leftToPlan = new Set(
    creates.filter(({ address }) => whyNotImported(address, inputs)).map(({ label }) => label),
  );
  const idOf = (label: string): string | undefined => {
    if (leftToPlan.has(label)) return undefined;
    const resolution = resolutions.get(label);
    return (
      (resolution ? resolution.kind === "found" && resolution.importId.split("/").at(-1) : storedIds.get(label)) ||
      undefined
    );
  };

  let round = new Map(alongside);
  do {
    const waitsFor = (label: string): boolean => pending.has(label) || round.has(label);
    const ready = [...pending.values()].filter(({ parents }) => ![...parents.values()].some(waitsFor));
    // Terraform refuses a cycle, but a hand-made plan must not hang the search.
    const batch = ready.length || round.size ? ready : [...pending.values()];
    for (const { change, parents } of batch) {
      const ids = new Map(
        [...parents].flatMap(([pattern, label]) => [idOf(label) ?? []].flat().map((id) => [pattern, id] as const)),
      );
      const wanted = toWanted(change, ids, plan, inputs);
      if ("kind" in wanted) resolutions.set(change.label, wanted);
      else round.set(change.label, { ...wanted, hints: (hints.get(change.label) ?? []).map(({ id }) => id) });
      pending.delete(change.label);
    }
    await lookUp(round);
    for (const { change, parents } of batch) {
      if (resolutions.get(change.label)?.kind !== "unknown") continue;
      const newParent = [...parents.values()].find((label) => resolutions.get(label)?.kind === "missing");
      const leftParent = [...parents.values()].find((label) => leftToPlan.has(label));
      if (newParent) {
        resolutions.set(change.label, {
          kind: "missing",
          searched: `It belongs to ${newParent}, which does not exist yet.`,
        });
      } else if (leftParent) {
        leftToPlan.add(change.label);
        resolutions.set(change.label, {
          kind: "unknown",
          reason: `It belongs to ${leftParent}, whose ID is known only once the plan has created it.`,
          followsParent: true,
        });
      }
    }
    round = new Map();
  } while (pending.size);
}

/** For each unknown attribute that names another object, the instance whose ID it will be. */
function parentsOf(change: Change, plan: Plan): Map<string, string> {
  const patterns = change.unknown.map(patternOf).filter((pattern) => /^\w+[_.]id$/.test(pattern));
  return new Map(
    patterns.flatMap((pattern) => {
      const source = plan.sourceOf(change, pattern);
      return source.kind === "id-of" ? [[pattern, source.label] as const] : [];
    }),
  );
}

/** An existing resource that will point at a created one still holds the ID that it pointed at before. */
function findHints(plan: Plan): Map<string, { id: string }[]> {
  const hints = plan.changes.flatMap((change) =>
    change.unknown.flatMap((path) => {
      const id = path.length === 1 ? textOf(change.before[patternOf(path)]) : "";
      const source = id ? plan.sourceOf(change, patternOf(path)) : undefined;
      return source?.kind === "id-of" ? [{ label: source.label, id }] : [];
    }),
  );
  return groupBy(hints, ({ label }) => label);
}

function toWanted(
  change: Change,
  parentIds: ReadonlyMap<string, string>,
  plan: Plan,
  inputs: Inputs,
): Wanted | Resolution {
  const { type } = change.address;
  const { playbook } = inputs;
  const decision = findDecision(inputs.decisions, change.address);
  const isOptional = whyNotImported(change.address, inputs) !== undefined;
  const how = importOf(type, inputs.target, playbook);
  const { api } = playbook.forType(type);
  const format = "format" in how ? how.format : api && apiFormat(api);
  if (isOptional && !playbook.pack.service)
    return { kind: "unknown", reason: `tfmend has no lookups for ${playbook.pack.name}.` };
  if (format === undefined) return withoutLookup(type, playbook);

  const attributes: JsonObject = { ...change.after };
  for (const [pattern, id] of parentIds) {
    const [name = "", inner] = pattern.split(".");
    const outer = attributes[name];
    attributes[name] = inner ? { ...(isObject(outer) && outer), [inner]: id } : id;
  }
  // An attribute that the configuration leaves to the provider is unknown too, and says nothing about the object.
  const unknown = change.unknown
    .map(patternOf)
    .filter((pattern) => !parentIds.has(pattern) && plan.sourceOf(change, pattern).kind !== "unset");
  return {
    type,
    format,
    attributes,
    unknown,
    pinned: decision?.action === "reimport" && !isOptional ? decision.id : undefined,
    isOptional,
  };
}
