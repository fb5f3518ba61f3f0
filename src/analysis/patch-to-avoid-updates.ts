// After the upgrade, Terraform may plan an update only because the state lacks a value that is already live.
// `tfmend plan` avoids such an update with a patch that stores the value in the state entry. For example, provider 5
// never reads a keyless certificate's `bundle_method` from the API, so an entry without it could get this operation:
//
//   { op: "add", path: "/attributes/bundle_method", value: "ubiquitous" }
//
// The same patch stores any sensitive marks that the entry lacks. The caller has found the values, and this file makes
// the patches. A case is all that the analysis knows of one instance, and its `route` is the action chosen for it. A
// patch `relocates` if it also stores the entry at its new type and address, in place of a `moved` block.
import { isDeepStrictEqual } from "node:util";
import { groupBy } from "../base/group-by.js";
import { isEmpty, type Json, type JsonObject, leafValues } from "../base/json.js";
import { formatList } from "../base/text/words.js";
import type { PatchOperation } from "../playbook-schema/playbook-schema.js";
import { childShape, jsonChildren, type Shape } from "../provider/shape.js";
import type { ChosenPatch, InstanceCase } from "../rules/case.js";
import { attributePointer, patchObject } from "../state/patch-object.js";
import type { ValuesToStore } from "../state/values-to-store.js";
import { resourceLabel, waitsForMove } from "./addresses-after-repair.js";
import type { AnalysisInputs } from "./analysis.js";
import { rewriteAs } from "./patches/find-conversion.js";
import { withGuards } from "./patches/patch-request.js";

/**
 * Returns the cases, with a patch for each one whose update can be avoided. `updates` has the values to store, by each
 * instance's new address. A case stays unchanged if the provider does not read its patched entry as intended.
 */
export async function addPatchesToAvoidUpdates(
  cases: readonly InstanceCase[],
  updates: ReadonlyMap<string, ValuesToStore>,
  inputs: AnalysisInputs,
): Promise<InstanceCase[]> {
  const patches = new Map<InstanceCase, ChosenPatch>();
  const casesByResource = groupBy(cases, ({ instance }) => resourceLabel(instance.address));
  for (const resourceCases of casesByResource.values()) {
    const resourcePatches = await patchesForResource(resourceCases, updates, inputs);
    for (const [instanceCase, patch] of resourcePatches) patches.set(instanceCase, patch);
  }
  return cases.map((instanceCase) => {
    const patch = patches.get(instanceCase);
    return patch ? { ...instanceCase, route: "patch", patch } : instanceCase;
  });
}

/** Returns the patches for the instances of one resource. */
async function patchesForResource(
  cases: readonly InstanceCase[],
  updates: ReadonlyMap<string, ValuesToStore>,
  inputs: AnalysisInputs,
): Promise<Map<InstanceCase, ChosenPatch>> {
  const updateOf = ({ destinations }: InstanceCase): ValuesToStore | undefined =>
    updates.get(destinations[0]?.label ?? "");
  const patches = new Map<InstanceCase, ChosenPatch>();
  for (const instanceCase of cases) {
    const update = updateOf(instanceCase);
    if (!update) continue;
    const patch = await patchForInstance(instanceCase, update, { mustRelocate: false }, inputs);
    if (patch) patches.set(instanceCase, patch);
  }
  const relocatesAny = [...patches.values()].some(({ relocates }) => relocates);
  if (!relocatesAny) return patches;

  // Once a patch puts one instance at the new address, Terraform ignores the `moved` block of the whole resource. So
  // the other instances need such a patch too. If one of them cannot have it, no instance is patched.
  for (const instanceCase of cases.filter(waitsForMove)) {
    if (patches.get(instanceCase)?.relocates) continue;
    // An instance with nothing to store gets a patch that only relocates it.
    const update = updateOf(instanceCase) ?? { values: {}, attributesBeforePatch: {} };
    const patch = await patchForInstance(instanceCase, update, { mustRelocate: true }, inputs);
    if (!patch) return new Map();
    patches.set(instanceCase, patch);
  }
  return patches;
}

/**
 * Returns a patch that stores an update's values in one entry, or undefined if none works. Two patches are tried, the
 * smaller first: adding the values to the entry as it is stored, and rewriting the entry in the target provider's form.
 */
async function patchForInstance(
  instanceCase: InstanceCase,
  update: ValuesToStore,
  { mustRelocate }: { mustRelocate: boolean },
  { provider }: AnalysisInputs,
): Promise<ChosenPatch | undefined> {
  const { instance, destinations, typePlaybook, route, decision, patch: earlierPatch } = instanceCase;
  const [destination] = destinations;
  // A patch reaches neither a deposed object nor an entry in Terraform 0.11's flat format.
  if (!destination?.schema || instance.deposed.length > 0 || instance.flat) return undefined;
  // An import cannot bring back a value that a refresh never reads. So the patch replaces the import: it rewrites the
  // entry as the import would leave it, and adds the update's values. That is not done if the user decided on the
  // import, or if a second resource is imported with the instance.
  const replacesImport = route === "reimport" && !decision && destinations.length === 1 && !isEmpty(update.values);
  if (!replacesImport && !["keep", "move", "patch"].includes(route)) return undefined;

  const newType = destination.address.type;
  const checkedSecrets = instanceCase.secrets.map((path) => ({ kind: "secret" as const, path }));
  const question = { object: instance, to: newType, watch: checkedSecrets };
  /** Returns the attributes that the provider reads from the entry after a patch. */
  const readPatched = async (
    operations: readonly PatchOperation[],
    relocates: boolean,
  ): Promise<JsonObject | undefined> => {
    const object = patchObject({ ...instance, type: relocates ? newType : instance.type }, operations);
    return object && (await provider.tryUpgradeWithAttributes?.({ ...question, object }))?.after;
  };

  // A shape is the type of a value in the provider's schema. This one is the type of the whole resource.
  const shape = { object: destination.schema.attributes };
  const newValues = toStateForm(update.values, shape) as JsonObject;
  const earlierOperations = earlierPatch?.operations ?? [];
  const alreadyRelocates = earlierPatch?.relocates ?? false;
  const repairedAttributes = replacesImport
    ? (toStateForm(update.attributesBeforePatch, shape) as JsonObject)
    : await readPatched(earlierOperations, alreadyRelocates);
  if (!repairedAttributes) return undefined;
  const expectedAttributes = { ...repairedAttributes, ...newValues };

  const additions = Object.entries(newValues).map(([name, value]): PatchOperation => ({
    op: "add",
    path: attributePointer([name]),
    value,
  }));
  const { marking, secrets: secretValues = new Set() } = update;
  const changesType = newType !== instance.type;
  // A `moved` block to another type drops the sensitive marks. So a patch that adds marks also changes the type itself.
  const moveWouldDropMarks = marking !== undefined && changesType;
  const candidates = [
    {
      operations: [...earlierOperations, ...additions],
      relocates: alreadyRelocates || mustRelocate || moveWouldDropMarks,
    },
    { operations: rewriteAs(expectedAttributes, instance, destination.schema), relocates: changesType },
  ];

  for (const { operations, relocates } of candidates) {
    // People review a patch, so it must not spell out a secret.
    if (!operations || operations.some((operation) => quotesSecret(operation, secretValues))) continue;
    if (!isDeepStrictEqual(await readPatched(operations, relocates), expectedAttributes)) continue;
    const reasons = [earlierPatch?.reason, explainPatch(update, relocates && !alreadyRelocates)];
    const withMarks = marking ? [...operations, marking] : operations;
    return {
      id: "needless-update",
      reason: reasons.filter(Boolean).join(" "),
      // The guards are `test` operations, which make the patch fail on any other entry.
      operations: withGuards(withMarks, { question, typePlaybook }),
      relocates,
    };
  }
  return undefined;
}

function quotesSecret(operation: PatchOperation, secretValues: ReadonlySet<Json>): boolean {
  if (!("value" in operation)) return false;
  return leafValues(operation.value).some(({ value }) => typeof value === "string" && secretValues.has(value));
}

/**
 * Converts a value from a Terraform plan to the form that a state stores. Only dynamic attributes differ:
 *
 *   { "value": "on" }
 *   ->
 *   { "value": { "type": "string", "value": "on" } }
 */
function toStateForm(value: Json, shape: Shape | undefined): Json {
  if (value === null || shape === undefined) return value;
  if (shape === "dynamic") return { type: typeof value === "boolean" ? "bool" : typeof value, value };
  if (typeof shape === "string") return value;
  const converted = jsonChildren(value).map(
    ([step, item]) => [step, toStateForm(item, childShape(shape, step))] as const,
  );
  return Array.isArray(value) ? converted.map(([, item]) => item) : Object.fromEntries(converted);
}

/** Returns the sentences that tell a reviewer why the entry is patched. */
function explainPatch({ values, marking }: ValuesToStore, relocates: boolean): string {
  if (isEmpty(values) && !marking) {
    return "It is filed under its new type, as another instance of its resource must be.";
  }
  const sentences: string[] = [];
  if (!isEmpty(values)) {
    sentences.push(
      `The state takes ${formatList(Object.keys(values))} from the configuration, which avoids an update.`,
      "A dry run showed that the update would leave the live object as it is.",
    );
  }
  if (marking) {
    sentences.push("The state marks the values that the configuration makes sensitive, which avoids an update.");
  }
  if (relocates) sentences.push("It is filed under its new type for that.");
  return sentences.join(" ");
}
