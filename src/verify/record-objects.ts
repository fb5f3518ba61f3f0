// Before an apply, `verify` saves a record of the live objects, to compare them with afterwards. This file builds the
// record's objects from the dry run, in which the provider applied the Terraform plan against a local server. For a DNS
// record whose `ttl` goes from 1 to 300, the object has the API's present reply, with secrets hashed, and
// `foretold: ["ttl"]` for the change that is expected. See apply-record.ts for the format.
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
 * texts of the state from before the upgrade, which the record must not contain.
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
      // Only an object that exists both before and after the apply can be compared.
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
  // A pattern is a path without list indexes, such as `bindings.text`.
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
 * Returns the differences that the plan predicts for the live object. If the update edits anything, the values that are
 * known only after apply may change too. If the update edits nothing, those values have no reason to change.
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

/** Returns the differences that a request of the dry run predicts for the live object. */
function changedByRequest(
  write: RecordedWrite,
  reply: Json,
  context: ChangeContext,
  hashedPatterns: readonly string[],
): Difference[] {
  const { facts } = context;
  // The body is undefined if tfmend could not read it.
  if (write.body === undefined) return [];
  const { before, after } = beforeAndAfterWrite(write, reply, write.body, facts);
  return diffValues(before, after, diffRules(context, [])).filter((difference) => {
    // A request leaves out every field that the provider does not know, and the API may well keep such a field. So its
    // loss does not count as expected, and is reported if it really happens.
    if (facts.isOutsideSchema(difference.path) && difference.after === null) return false;
    // Another spelling of a secret is harmless, but it has another hash, so it will look like a change.
    const changesHash = difference.kind === "value" && hashedPatterns.includes(patternOf(difference.path));
    return changesHash || !isHarmless(difference, context);
  });
}
