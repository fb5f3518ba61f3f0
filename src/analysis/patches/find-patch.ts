// Tries the playbooks' patches on an entry that the target provider refuses, or accepts with a loss. For example,
// 5.22.0 cannot decode a v4 ruleset that is stored at schema version 0, and accepts it once that is patched to 1.
//
// The `request` holds the `question` that the provider was asked: its `object` is the entry, `to` is the type that the
// entry is to have, and `watch` lists the values that must survive. A patch with `then: reshape` goes on to rewrite the
// whole entry to fit the target provider's schema for that type.
import { findValues, hasNonZeroValue, leafValues, type Path, patternOf, valueAt } from "../../base/json.js";
import type { Patch, PatchOperation } from "../../playbook-schema/playbook-schema.js";
import { findLostWatchedValues } from "../../provider/find-lost-values.js";
import type { ChosenPatch } from "../../rules/case.js";
import { attributePath, attributePointer, patchObject } from "../../state/patch-object.js";
import type { StoredObject } from "../../state/state.js";
import type { AnalysisInputs } from "../analysis.js";
import { listValuesToCheck } from "../values-to-check.js";
import { type PatchRequest, secretPathChecker, withGuards } from "./patch-request.js";
import { reshape } from "./reshape.js";

/** A provider binary reports one unsupported attribute at a time, so it is asked up to this many times for a patch. */
const MAX_ROUNDS = 60;

/** Returns the first patch after which the provider accepts the entry and loses nothing, or undefined if none does. */
export async function findPatch(request: PatchRequest, inputs: AnalysisInputs): Promise<ChosenPatch | undefined> {
  const { object, to } = request.question;
  // A patch edits `attributes`, and an entry in Terraform's old flat format has `attributes_flat` instead.
  if (object.flat) return undefined;

  for (const candidate of candidatePatches(request, inputs)) {
    const operations = await tryPatch(candidate, request, inputs);
    if (!operations) continue;
    // For a provider whose releases tfmend has measured, the next refresh is known to read back the values that a patch
    // takes away. For any other provider, removed values are reported, and a patch that sets a value to null is not
    // used.
    const refreshRestoresValues = inputs.playbook.pack.releases !== undefined;
    const lost = refreshRestoresValues ? undefined : findLostValues(object, operations);
    if (lost?.setToNull.length) continue;
    return {
      removedPaths: lost?.removed,
      id: candidate.id,
      reason: candidate.reason,
      // The guards are `test` operations, which make the patch fail on any other entry.
      operations: withGuards(operations, request),
      // A reshaped entry fits only the new type, so the patch also stores it at the new address.
      relocates: candidate.then === "reshape" && to !== object.type,
    };
  }
  return undefined;
}

/**
 * Returns the patches to try, in order. A patch is left out if:
 *
 * - the provider binary is not there to try it on, and the playbook has not `confirmed` it for the target release;
 * - it is a last resort, and the request allows none;
 * - it leaves the entry at its old type, and no `moved` block may change that type;
 * - it is for entries that another major release wrote.
 */
function candidatePatches(request: PatchRequest, { playbook, provider, target }: AnalysisInputs): Patch[] {
  const { object, to } = request.question;
  const writtenBy = playbook.pack.releases?.majorThatWrote(object, provider.schema(object.type));
  return playbook
    .patches(object.type)
    .filter((patch) => provider.basis === "provider" || patch.confirmed?.includes(target))
    .filter((patch) => request.allowsLastResort || !patch.lastResort)
    .filter((patch) => patch.then === "reshape" || to === object.type || request.mayMove)
    .filter((patch) => !patch.writtenBy || patch.writtenBy === writtenBy);
}

/**
 * Applies a patch, and then removes each attribute that the provider calls unsupported, until the provider accepts the
 * entry. Returns all the operations, or undefined if the provider still refuses, a checked value is lost, or nothing
 * changed.
 */
async function tryPatch(
  candidate: Patch,
  request: PatchRequest,
  { provider, playbook }: AnalysisInputs,
): Promise<PatchOperation[] | undefined> {
  const { question, typePlaybook, targetSchema } = request;
  const operations = [...(candidate.operations ?? [])];
  const partlyPatched = patchObject(question.object, operations);
  if (!partlyPatched) return undefined;
  const reshapes = candidate.then === "reshape";
  if (reshapes) operations.push(...reshape(partlyPatched, typePlaybook, targetSchema, secretPathChecker(request)));
  const type = reshapes ? question.to : question.object.type;

  for (let round = 0; round < MAX_ROUNDS; round++) {
    const patched = patchObject({ ...question.object, type }, operations);
    if (!patched) return undefined;
    const patchLosesSecret = findLostWatchedValues(question, patched.attributes).some(({ kind }) => kind === "secret");
    if (patchLosesSecret) return undefined;

    // The IDs and settings of the original entry must survive, which are the checks with a `becomes`. So must the
    // patched entry's values. The original's secrets were checked just above.
    const checkedValues = [
      ...question.watch.filter((checked) => "becomes" in checked),
      ...listValuesToCheck(patched, { pack: playbook.pack, typePlaybook, targetSchema }),
    ];
    const answer = await provider.tryUpgrade({ ...question, object: patched, watch: checkedValues });
    if (answer.ok) {
      const changesSomething = operations.some(({ op }) => op !== "test");
      return answer.lost.length === 0 && changesSomething ? operations : undefined;
    }
    // Removing attributes does not help if a value has the wrong type.
    if (answer.mismatches.length > 0) return undefined;
    const removals = removeUnsupported(patched, answer.unsupported);
    if (removals.length === 0) return undefined;
    operations.push(...removals);
  }
  return undefined;
}

/** Returns the paths of the values that the operations remove, and of those that they set to null. */
function findLostValues(
  object: StoredObject,
  operations: readonly PatchOperation[],
): { removed: Path[]; setToNull: Path[] } {
  const removed: Path[] = [];
  const setToNull: Path[] = [];
  let current = object;
  for (const operation of operations) {
    const path = attributePath(operation.path);
    const hadValue = hasNonZeroValue(valueAt(current.attributes, path));
    if (hadValue && operation.op === "remove") removed.push(path);
    if (hadValue && operation.op === "replace" && operation.value === null) setToNull.push(path);
    current = patchObject(current, [operation]) ?? current;
  }
  return { removed, setToNull };
}

/**
 * Returns the operations that remove unsupported attributes. If the provider names `rules[1].x`, then `x` is removed
 * from every rule at once. A `test` of the old value comes first, unless that value could hold a secret.
 */
function removeUnsupported({ attributes }: StoredObject, unsupported: readonly Path[]): PatchOperation[] {
  const operations: PatchOperation[] = [];
  for (const pattern of new Set(unsupported.map(patternOf))) {
    for (const { path, value } of findValues(attributes, pattern)) {
      const pointer = attributePointer(path);
      const isSafeToQuote = leafValues(value).every((leaf) => leaf.value === "" || typeof leaf.value === "boolean");
      if (isSafeToQuote) operations.push({ op: "test", path: pointer, value });
      operations.push({ op: "remove", path: pointer });
    }
  }
  return operations;
}
