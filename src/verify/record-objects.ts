// Builds the objects of the record that `verify` keeps before an apply. See apply-record.ts for the format.
import { randomUUID } from "node:crypto";
import { type Json, patternOf } from "../base/json.js";
import type { Change } from "../terraform-plan/plan.js";
import { type Difference, diffValues } from "../type-facts/diff-values.js";
import { hashSecrets, secretPatternsIn } from "./after-apply/hash-secrets.js";
import type { RecordedObject } from "./apply-record.js";
import type { ChangeContext, GetChangeContext } from "./change-context.js";
import { beforeAndAfterWrite } from "./dry-run/as-attributes.js";
import type { ChangeDryRun } from "./dry-run/provider-process.js";
import type { RecordedWrite } from "./dry-run/recorder.js";
import { diffRules, plannedDifferences } from "./values/diff-rules.js";
import { isHarmless } from "./values/why-harmless.js";

/**
 * Returns what the API has now for each live object that the dry run saw the apply write. `secrets` are the secret
 * texts of the original state, which the record must not contain.
 */
export function recordObjects(
  dryRuns: ReadonlyMap<Change, ChangeDryRun>,
  contextOf: GetChangeContext,
  secrets: readonly string[],
): RecordedObject[] {
  const objects: RecordedObject[] = [];
  for (const [change, { writes }] of dryRuns) {
    // A no-op is dry-run only to see what a later update would do. This apply does not write it.
    if (change.action === "no-op") continue;
    for (const write of writes) {
      if (write.live.kind !== "found" || write.method === "DELETE") continue;
      objects.push(recordObject(write, write.live.result, contextOf(change), secrets));
    }
  }
  return objects.toSorted((a, b) => a.address.localeCompare(b.address, "en"));
}

function recordObject(
  write: RecordedWrite,
  reply: Json,
  context: ChangeContext,
  secrets: readonly string[],
): RecordedObject {
  const { method, path, headers = {}, isUpload } = write;
  const { facts } = context;
  const salt = randomUUID();
  const hashed = secretPatternsIn(reply, { facts, secrets, isUpload: isUpload === true });
  const expectedChanges = [...changedByPlan(context), ...changedByRequest(write, reply, context, hashed)];
  const expectedPatterns = new Set(expectedChanges.map((difference) => patternOf(difference.path)));
  return {
    address: facts.change.label,
    method,
    path,
    ...(Object.keys(headers).length > 0 && { headers }),
    isUpload,
    reply: hashSecrets(reply, hashed, salt),
    salt,
    hashed,
    foretold: [...expectedPatterns].sort(),
  };
}

/**
 * Returns the changes that the plan leads one to expect in the live object. If the update edits anything, the computed
 * values may change with it. If it edits nothing, they have no reason to change.
 */
function changedByPlan(context: ChangeContext): Difference[] {
  const { facts } = context;
  if (facts.change.action !== "update") return [];
  const differences = plannedDifferences(context);
  const isEdit = (difference: Difference): boolean =>
    difference.kind === "unknown" ? !facts.isComputed(difference.path) : !isHarmless(difference, context);
  if (!differences.some(isEdit)) return [];
  return differences.filter((difference) => difference.kind === "unknown" || isEdit(difference));
}

/** Returns the changes that a request of the dry run leads one to expect in the live object. */
function changedByRequest(
  write: RecordedWrite,
  reply: Json,
  context: ChangeContext,
  hashedPatterns: readonly string[],
): Difference[] {
  const { facts } = context;
  if (write.body === undefined) return [];
  const { before, after } = beforeAndAfterWrite(write, reply, write.body, facts);
  return diffValues(before, after, diffRules(context, [])).filter((difference) => {
    // The dry run can only guess that a field outside the schema is dropped. If it really is, that must be reported.
    if (facts.isOutsideSchema(difference.path) && difference.after === null) return false;
    // Another spelling of a secret is harmless, but it has another hash, so it will look like a change.
    const changesHash = difference.kind === "value" && hashedPatterns.includes(patternOf(difference.path));
    return changesHash || !isHarmless(difference, context);
  });
}
