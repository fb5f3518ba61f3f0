// Under `--strategy convert`, a patch does the work of a `moved` block between two types, which Terraform before 1.8
// refuses. For example, the patch turns the state entry of `cloudflare_record.www` into that of
// `cloudflare_dns_record.www`. A `retype` patch changes only the entry's type and address. A `rewrite` patch also
// changes its attributes.
import { isDeepStrictEqual } from "node:util";
import {
  findValues,
  hasNonZeroValue,
  isObject,
  type Json,
  type JsonObject,
  leafValues,
  type Path,
} from "../../base/json.js";
import type { PatchOperation } from "../../playbook-schema/playbook-schema.js";
import type { TypeSchema } from "../../provider/schema.js";
import type { ChosenPatch } from "../../rules/case.js";
import { attributePointer, patchObject } from "../../state/patch-object.js";
import type { StoredObject } from "../../state/state.js";
import type { AnalysisInputs } from "../analysis.js";
import { type PatchRequest, withGuards } from "./patch-request.js";

/** A rewrite keeps a copy of the old attributes under this temporary attribute, and copies values from there. */
const BACKUP_ATTRIBUTE = "_stored";

const RETYPE_REASON = "It is filed under its new type, which reads it as a move would.";
const REWRITE_REASON = "It is filed under its new type, and rewritten as the provider's move would leave it.";

/**
 * Returns a patch that stores an entry under its new type, with the values that the provider's own move would produce.
 * Most new types read the old attributes unchanged. For the other types, only the provider binary can say what the move
 * produces. Returns undefined if no patch is known to have the same result as the move.
 */
export async function findConversion(
  request: PatchRequest,
  { provider }: AnalysisInputs,
): Promise<ChosenPatch | undefined> {
  const { question } = request;
  // `object` is the entry, and `to` is its new type.
  const { object, to } = question;
  const toPatch = (id: string, reason: string, operations: readonly PatchOperation[]): ChosenPatch => ({
    id,
    reason,
    // The guards are `test` operations, which make the patch fail on any other entry.
    operations: withGuards(operations, request),
    relocates: true,
  });
  const retyped = { ...object, type: to };
  const retypeOnly = toPatch("retype", RETYPE_REASON, []);

  // Without the binary, the answers come from a catalog of measurements, which cannot return attributes. It only knows
  // which new types read the old entry just as a move would leave it.
  if (!provider.tryUpgradeWithAttributes) {
    if (!provider.readsAsMoved?.(object.type, to)) return undefined;
    const answer = await provider.tryUpgrade({ ...question, object: retyped });
    return answer.ok ? retypeOnly : undefined;
  }

  const { after: movedAttributes } = await provider.tryUpgradeWithAttributes(question);
  if (!movedAttributes) return undefined;
  const hasSameResultAsMove = async (candidate: StoredObject): Promise<boolean> => {
    const result = await provider.tryUpgradeWithAttributes?.({ ...question, object: candidate });
    return isDeepStrictEqual(result?.after, movedAttributes);
  };
  if (await hasSameResultAsMove(retyped)) return retypeOnly;

  const operations = rewriteAs(movedAttributes, object, request.targetSchema);
  if (!operations) return undefined;
  const rewritten = patchObject(retyped, operations);
  if (!rewritten || !(await hasSameResultAsMove(rewritten))) return undefined;
  return toPatch("rewrite", REWRITE_REASON, operations);
}

/**
 * Returns the operations that replace an entry's attributes with `newAttributes`, and set the target's schema version.
 *
 *   { "secret": "abc" }
 *   ->
 *   { "tunnel_secret": "abc" }
 *
 * People review a patch, and any stored string may be a secret. So "abc" does not appear in the operations:
 * `tunnel_secret` is added as null, and then filled by a `copy`. Returns undefined if a sensitive attribute needs a
 * value that cannot be copied.
 */
export function rewriteAs(
  newAttributes: JsonObject,
  object: StoredObject,
  schema: TypeSchema,
): PatchOperation[] | undefined {
  const storedPathByValue = new Map(leafValues(object.attributes).map(({ path, value }) => [value, path]));
  const copies: PatchOperation[] = [];
  /** Returns the value with null in place of each stored string, and adds the `copy` that fills it to `copies`. */
  const withoutStoredStrings = (value: Json, path: Path): Json => {
    if (Array.isArray(value)) return value.map((item, index) => withoutStoredStrings(item, [...path, index]));
    if (isObject(value)) {
      return Object.fromEntries(
        Object.entries(value).map(([key, item]) => [key, withoutStoredStrings(item, [...path, key])]),
      );
    }
    const storedPath = typeof value === "string" && value !== "" ? storedPathByValue.get(value) : undefined;
    if (!storedPath) return value;
    copies.push({
      op: "copy",
      from: attributePointer([BACKUP_ATTRIBUTE, ...storedPath]),
      path: attributePointer(path),
    });
    return null;
  };

  const changedAttributes = Object.entries(newAttributes).filter(
    ([name, value]) => !isDeepStrictEqual(object.attributes[name] ?? null, value),
  );
  const literals = Object.fromEntries(
    changedAttributes.map(([name, value]) => [name, withoutStoredStrings(value, [name])]),
  );
  // A value that is left in a sensitive attribute is one that no `copy` fills, so the patch would spell it out.
  const quotesSecret = schema.sensitive.some((pattern) =>
    findValues(literals, pattern).some(({ value }) => hasNonZeroValue(value)),
  );
  if (quotesSecret) return undefined;

  const additions = Object.entries(literals).map(([name, value]): PatchOperation => ({
    op: "add",
    path: attributePointer([name]),
    value,
  }));
  const obsoleteNames = Object.keys(object.attributes).filter((name) => !Object.hasOwn(newAttributes, name));
  const removals = [...obsoleteNames, BACKUP_ATTRIBUTE].map((name): PatchOperation => ({
    op: "remove",
    path: attributePointer([name]),
  }));
  return [
    { op: "copy", from: attributePointer([]), path: attributePointer([BACKUP_ATTRIBUTE]) },
    ...additions,
    ...copies,
    ...removals,
    { op: "replace", path: "/schema_version", value: schema.version },
  ];
}
