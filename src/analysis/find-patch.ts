import { findValues, holdsValue, leaves, overlaps, type Path, patternOf, valueAt } from "../base/json.js";
import type { Operation, Patch, TypePlaybook } from "../playbook-schema/playbook-schema.js";
import { hiddenPaths } from "../playbook/secrets.js";
import { findLost } from "../provider/find-lost.js";
import type { Question } from "../provider/provider.js";
import type { TypeSchema } from "../provider/schema.js";
import type { ChosenPatch } from "../rules/case.js";
import { attributePath, attributePointer, patchObject } from "../state/patch-object.js";
import type { StoredObject } from "../state/state.js";
import type { Inputs } from "./analysis.js";
import { reshape } from "./reshape.js";
import { watchList } from "./watch.js";

/** A binary names one unsupported attribute at a time. */
const MAX_ROUNDS = 60;

export interface Need {
  /** What the provider was asked, and did not answer well. */
  readonly question: Question;
  readonly entry: TypePlaybook;
  readonly schema: TypeSchema;
  readonly allowsLastResort: boolean;
  readonly mayMove: boolean;
}

/** The first candidate that the provider accepts with nothing lost. A catalog vouches only for confirmed ones. */
export async function findPatch(need: Need, inputs: Inputs): Promise<ChosenPatch | undefined> {
  const { playbook, provider, target } = inputs;
  const { object, to } = need.question;
  // A patch names places in `attributes`, which such an entry lacks.
  if (object.flat) return undefined;
  const generation = playbook.pack.releases?.generationOf(object, provider.schema(object.type));
  const candidates = playbook
    .patches(object.type)
    .filter((patch) => provider.basis === "provider" || patch.confirmed?.includes(target))
    .filter((patch) => need.allowsLastResort || !patch.lastResort)
    .filter((patch) => patch.then === "reshape" || to === object.type || need.mayMove)
    .filter((patch) => !patch.writtenBy || patch.writtenBy === generation);
  for (const candidate of candidates) {
    const operations = await tryPatch(candidate, need, inputs);
    if (!operations) continue;
    const relocates = candidate.then === "reshape" && to !== object.type;
    // A pack's types are known to read all this back at the next refresh. Of others, nothing is known.
    const isKnown = playbook.pack.releases !== undefined;
    const lost = isKnown ? undefined : valuesLost(object, operations);
    if (lost?.cleared.length) continue;
    return {
      drops: lost?.removed,
      id: candidate.id,
      reason: candidate.reason,
      operations: guarded(operations, need),
      relocates,
    };
  }
  return undefined;
}

async function tryPatch(
  candidate: Patch,
  need: Need,
  { provider, playbook }: Inputs,
): Promise<Operation[] | undefined> {
  const { question, entry: typePlaybook, schema } = need;
  const operations = [...(candidate.operations ?? [])];
  const begun = patchObject(question.object, operations);
  if (!begun) return undefined;
  if (candidate.then === "reshape") operations.push(...reshape(begun, typePlaybook, schema, hiddenTest(need)));
  const type = candidate.then === "reshape" ? question.to : question.object.type;

  for (let round = 0; round < MAX_ROUNDS; round++) {
    const patched = patchObject({ ...question.object, type }, operations);
    if (!patched || findLost(question, patched.attributes).some(({ kind }) => kind === "secret")) return undefined;
    const watch = [
      ...question.watch.filter((watched) => "becomes" in watched),
      ...watchList(patched, { pack: playbook.pack, entry: typePlaybook, target: schema }),
    ];
    const answer = await provider.ask({ ...question, object: patched, watch });
    if (answer.ok)
      return answer.lost.length === 0 && operations.some(({ op }) => op !== "test") ? operations : undefined;
    const removals = answer.mismatches.length ? [] : removeAll(patched, answer.unsupported);
    if (removals.length === 0) return undefined;
    operations.push(...removals);
  }
  return undefined;
}

/** The places that hold a value which some operations take away: with their attribute, or by setting it to null. */
function valuesLost(object: StoredObject, operations: readonly Operation[]): { removed: Path[]; cleared: Path[] } {
  const lost = { removed: new Array<Path>(), cleared: new Array<Path>() };
  let current = object;
  for (const operation of operations) {
    const path = attributePath(operation.path);
    const hadValue = holdsValue(valueAt(current.attributes, path));
    if (hadValue && operation.op === "remove") lost.removed.push(path);
    if (hadValue && operation.op === "replace" && operation.value === null) lost.cleared.push(path);
    current = patchObject(current, [operation]) ?? current;
  }
  return lost;
}

/** Removes an attribute from every element of its list at once, with a guard wherever the value holds no text. */
function removeAll({ attributes }: StoredObject, unsupported: readonly Path[]): Operation[] {
  return [...new Set(unsupported.map(patternOf))]
    .flatMap((pattern) => findValues(attributes, pattern))
    .flatMap(({ path, value }): Operation[] => {
      const pointer = attributePointer(path);
      const isPlain = leaves(value).every((leaf) => leaf.value === "" || typeof leaf.value === "boolean");
      return [...(isPlain ? [{ op: "test" as const, path: pointer, value }] : []), { op: "remove", path: pointer }];
    });
}

/** Pins the patch to the object that it was worked out for. */
export function guarded(operations: readonly Operation[], need: Pick<Need, "question" | "entry">): Operation[] {
  const { object } = need.question;
  const id = valueAt(object.attributes, ["id"]);
  const isGuard = ({ op, path }: Operation): boolean =>
    op === "test" && ["/schema_version", "/attributes/id"].includes(path);
  const firstEdit = operations.findIndex((operation) => !isGuard(operation));
  const rest = firstEdit < 0 ? [] : operations.slice(firstEdit);
  return [
    { op: "test", path: "/schema_version", value: object.schemaVersion },
    ...(typeof id === "string" && !hiddenTest(need)(["id"])
      ? [{ op: "test" as const, path: "/attributes/id", value: id }]
      : []),
    ...rest,
  ];
}

function hiddenTest({
  question: { object, watch },
  entry: typePlaybook,
}: Pick<Need, "question" | "entry">): (path: Path) => boolean {
  const hidden = [
    ...hiddenPaths(typePlaybook, object),
    ...watch.flatMap(({ kind, path }) => (kind === "secret" ? [path] : [])),
  ];
  return (path) => hidden.some((other) => overlaps(path, other));
}
