import { isDeepStrictEqual } from "node:util";
import { groupBy } from "../base/group-by.js";
import { isEmpty, type Json, type JsonObject, leaves } from "../base/json.js";
import { listed } from "../base/text/words.js";
import type { Operation } from "../playbook-schema/playbook-schema.js";
import { children, childShape, type Shape } from "../provider/shape.js";
import type { ChosenPatch, InstanceCase } from "../rules/case.js";
import { attributePointer, patchObject } from "../state/patch-object.js";
import type { Settlement } from "../state/settlement.js";
import type { Inputs } from "./analysis.js";
import { rewriteAs } from "./find-conversion.js";
import { guarded } from "./find-patch.js";
import { resourceLabel, waitsForMove } from "./holders.js";

/**
 * Gives the cases a patch that stores the values which an apply would otherwise send for nothing. `settlements` has
 * them by destination. A case for which the provider does not confirm the patch stays as it is.
 */
export async function settleCases(
  cases: readonly InstanceCase[],
  settlements: ReadonlyMap<string, Settlement>,
  inputs: Inputs,
): Promise<InstanceCase[]> {
  const patches = new Map<InstanceCase, ChosenPatch>();
  const byResource = groupBy(cases, ({ instance }) => resourceLabel(instance.address));
  for (const siblings of byResource.values()) {
    for (const [instanceCase, patch] of await patchesFor(siblings, settlements, inputs))
      patches.set(instanceCase, patch);
  }
  return cases.map((instanceCase) => {
    const patch = patches.get(instanceCase);
    return patch ? { ...instanceCase, route: "patch", patch } : instanceCase;
  });
}

/** An entry that is filed under its new type cancels the move of its whole resource, so its siblings must go along. */
async function patchesFor(
  siblings: readonly InstanceCase[],
  settlements: ReadonlyMap<string, Settlement>,
  inputs: Inputs,
): Promise<Map<InstanceCase, ChosenPatch>> {
  const patches = new Map<InstanceCase, ChosenPatch>();
  for (const instanceCase of siblings) {
    const settlement = settlements.get(instanceCase.destinations[0]?.label ?? "");
    const patch = settlement && (await patchFor(instanceCase, settlement, false, inputs));
    if (patch) patches.set(instanceCase, patch);
  }
  if (![...patches.values()].some(({ relocates }) => relocates)) return patches;

  for (const instanceCase of siblings.filter(waitsForMove)) {
    if (patches.get(instanceCase)?.relocates) continue;
    const patch = await patchFor(
      instanceCase,
      settlements.get(instanceCase.destinations[0]?.label ?? "") ?? { values: {}, stored: {} },
      true,
      inputs,
    );
    if (!patch) return new Map();
    patches.set(instanceCase, patch);
  }
  return patches;
}

/** The smaller of two: the values put into the entry as it is stored, or the entry rewritten in its new form. */
async function patchFor(
  instanceCase: InstanceCase,
  settlement: Settlement,
  mustRelocate: boolean,
  { provider }: Inputs,
): Promise<ChosenPatch | undefined> {
  const {
    instance,
    destinations: [first],
    typePlaybook,
    secrets,
    patch: earlier,
  } = instanceCase;
  // An import cannot bring what a refresh never reads. The entry is rewritten as that import would leave it, with those values.
  const replacesImport =
    instanceCase.route === "reimport" &&
    !instanceCase.decision &&
    instanceCase.destinations.length === 1 &&
    !isEmpty(settlement.values);
  const canBePatched =
    (replacesImport || ["keep", "move", "patch"].includes(instanceCase.route)) &&
    instance.deposed.length === 0 &&
    !instance.flat;
  if (!first?.schema || !canBePatched) return undefined;
  const shape = { object: first.schema.attributes };
  const values = asStored(settlement.values, shape) as JsonObject;
  const to = first.address.type;
  const question = { object: instance, to, watch: secrets.map((path) => ({ kind: "secret" as const, path })) };
  const resultOf = async (operations: readonly Operation[], relocates: boolean): Promise<JsonObject | undefined> => {
    const object = patchObject({ ...instance, type: relocates ? to : instance.type }, operations);
    return object && (await provider.examine?.({ ...question, object }))?.after;
  };

  const [begun, isRelocated] = [earlier?.operations ?? [], earlier?.relocates ?? false];
  const upgraded = replacesImport
    ? (asStored(settlement.stored, shape) as JsonObject)
    : await resultOf(begun, isRelocated);
  if (!upgraded) return undefined;
  const wanted = { ...upgraded, ...values };
  const added = Object.entries(values).map(([name, value]): Operation => ({
    op: "add",
    path: attributePointer([name]),
    value,
  }));
  const { marking, secrets: hidden = new Set() } = settlement;
  // A move to another type drops the marks, so an entry that gets some is filed under its new type.
  const losesMarks = marking !== undefined && to !== instance.type;
  const candidates = [
    { operations: [...begun, ...added], relocates: isRelocated || mustRelocate || losesMarks },
    { operations: rewriteAs(wanted, instance, first.schema), relocates: to !== instance.type },
  ];
  for (const { operations, relocates } of candidates) {
    if (!operations || operations.some((one) => spellsOut(one, hidden))) continue;
    if (!isDeepStrictEqual(await resultOf(operations, relocates), wanted)) continue;
    const reason = [earlier?.reason, reasonFor(settlement, relocates && !isRelocated)].filter(Boolean).join(" ");
    const all = guarded([...operations, ...(marking ? [marking] : [])], { question, entry: typePlaybook });
    return { id: "needless-update", reason, operations: all, relocates };
  }
  return undefined;
}

function spellsOut(operation: Operation, secrets: ReadonlySet<Json>): boolean {
  return (
    "value" in operation && leaves(operation.value).some(({ value }) => typeof value === "string" && secrets.has(value))
  );
}

/** A state holds a dynamic value beside its type. */
function asStored(value: Json, shape: Shape | undefined): Json {
  if (value === null || shape === undefined) return value;
  if (shape === "dynamic") return { type: typeof value === "boolean" ? "bool" : typeof value, value };
  if (typeof shape === "string") return value;
  const inner = children(value).map(([step, item]) => [step, asStored(item, childShape(shape, step))] as const);
  return Array.isArray(value) ? inner.map(([, item]) => item) : Object.fromEntries(inner);
}

function reasonFor({ values, marking }: Settlement, relocates: boolean): string {
  if (isEmpty(values) && !marking)
    return "It is filed under its new type, as another instance of its resource must be.";
  const sentences = [
    !isEmpty(values) &&
      `The state takes ${listed(Object.keys(values))} from the configuration, which spares an update. A dry run showed that the update would leave the live object as it is.`,
    marking && "The state marks the values that the configuration makes sensitive, which spares an update.",
    relocates && "It is filed under its new type for that.",
  ];
  return sentences.filter(Boolean).join(" ");
}
