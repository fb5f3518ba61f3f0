import { isDeepStrictEqual } from "node:util";
import { findValues, holdsValue, isObject, type Json, type JsonObject, leaves, type Path } from "../base/json.js";
import type { Operation } from "../playbook-schema/playbook-schema.js";
import type { TypeSchema } from "../provider/schema.js";
import type { ChosenPatch } from "../rules/case.js";
import { attributePointer, patchObject } from "../state/patch-object.js";
import type { StoredObject } from "../state/state.js";
import type { Inputs } from "./analysis.js";
import { guarded, type Need } from "./find-patch.js";

/** Where a rewrite keeps the stored attributes while it copies from them. */
const STASH = "_stored";

/**
 * A patch that files an entry under its new type with the values that its move would give. Most types read the old
 * entry as it is. For the others, only a binary can say what the move gives.
 */
export async function findConversion(need: Need, { provider }: Inputs): Promise<ChosenPatch | undefined> {
  const { question } = need;
  const { object, to } = question;
  const retyped = { ...object, type: to };
  const asItIs = conversion("retype", "It is filed under its new type, which reads it as a move would.", [], need);

  if (!provider.examine) {
    const isVouchedFor =
      provider.readsAsMoved?.(object.type, to) && (await provider.ask({ ...question, object: retyped })).ok;
    return isVouchedFor ? asItIs : undefined;
  }
  const { after: moved } = await provider.examine(question);
  if (!moved) return undefined;
  const givesTheSame = async (candidate: StoredObject | undefined): Promise<boolean> =>
    candidate !== undefined &&
    isDeepStrictEqual((await provider.examine?.({ ...question, object: candidate }))?.after, moved);
  if (await givesTheSame(retyped)) return asItIs;

  const operations = rewriteAs(moved, object, need.schema);
  if (!operations || !(await givesTheSame(patchObject(retyped, operations)))) return undefined;
  return conversion(
    "rewrite",
    "It is filed under its new type, and rewritten as the provider's move would leave it.",
    operations,
    need,
  );
}

function conversion(id: string, reason: string, operations: readonly Operation[], need: Need): ChosenPatch {
  return { id, reason, operations: guarded(operations, need), relocates: true };
}

/** Any stored text may be a secret, so each is copied from where it is. Undefined where a secret would have to be written out. */
export function rewriteAs(moved: JsonObject, object: StoredObject, schema: TypeSchema): Operation[] | undefined {
  const places = new Map(leaves(object.attributes).map(({ path, value }) => [value, path]));
  const copies: Operation[] = [];
  const hollow = (value: Json, path: Path): Json => {
    if (Array.isArray(value)) return value.map((item, index) => hollow(item, [...path, index]));
    if (isObject(value))
      return Object.fromEntries(Object.entries(value).map(([key, item]) => [key, hollow(item, [...path, key])]));
    const from = typeof value === "string" && value !== "" ? places.get(value) : undefined;
    if (!from) return value;
    copies.push({ op: "copy", from: attributePointer([STASH, ...from]), path: attributePointer(path) });
    return null;
  };

  const changed = Object.entries(moved).filter(
    ([name, value]) => !isDeepStrictEqual(object.attributes[name] ?? null, value),
  );
  const written = Object.fromEntries(changed.map(([name, value]) => [name, hollow(value, [name])]));
  if (schema.sensitive.some((pattern) => findValues(written, pattern).some(({ value }) => holdsValue(value))))
    return undefined;
  const gone = Object.keys(object.attributes).filter((name) => !Object.hasOwn(moved, name));
  return [
    { op: "copy", from: attributePointer([]), path: attributePointer([STASH]) },
    ...Object.entries(written).map(([name, value]): Operation => ({
      op: "add",
      path: attributePointer([name]),
      value,
    })),
    ...copies,
    ...[...gone, STASH].map((name): Operation => ({ op: "remove", path: attributePointer([name]) })),
    { op: "replace", path: "/schema_version", value: schema.version },
  ];
}
