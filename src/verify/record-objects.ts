import { randomUUID } from "node:crypto";
import { type Json, patternOf } from "../base/json.js";
import type { Change } from "../terraform-plan/plan.js";
import { type Difference, diffValues } from "../type-facts/diff-values.js";
import { hashSecrets, secretPlaces } from "./after-apply/hash-secrets.js";
import type { RecordedObject } from "./apply-record.js";
import { beforeAndAfter } from "./dry-run/as-attributes.js";
import type { Trial } from "./dry-run/bench.js";
import type { Write } from "./dry-run/recorder.js";
import { diffRules } from "./rules/judge-update.js";
import type { Update } from "./update.js";
import { whyHarmless } from "./values/why-harmless.js";

/** What the API has now for each object that the dry run saw the apply write. `secrets` are those of the original state. */
export function recordObjects(
  trials: ReadonlyMap<Change, Trial>,
  toUpdate: (change: Change) => Update,
  secrets: readonly string[],
): RecordedObject[] {
  const planned = [...trials].filter(([{ action }]) => action !== "no-op");
  const objects = planned.flatMap(([change, { writes }]) =>
    writes.flatMap((write) => {
      const { live } = write;
      if (live.kind !== "found" || write.method === "DELETE") return [];
      return [recordObject(write, live.result, toUpdate(change), secrets)];
    }),
  );
  return objects.toSorted((a, b) => a.address.localeCompare(b.address, "en"));
}

function recordObject(write: Write, reply: Json, update: Update, secrets: readonly string[]): RecordedObject {
  const { method, path, headers = {}, isUpload } = write;
  const { facts } = update;
  const salt = randomUUID();
  const hashed = secretPlaces(reply, { facts, secrets, isUpload: isUpload === true });
  const foretold = [...changedByPlan(update), ...changedByRequest(write, reply, update, hashed)];
  return {
    address: facts.change.label,
    method,
    path,
    ...(Object.keys(headers).length > 0 && { headers }),
    isUpload,
    reply: hashSecrets(reply, hashed, salt),
    salt,
    hashed,
    foretold: [...new Set(foretold.map(({ path: place }) => patternOf(place)))].sort(),
  };
}

/** A value that is known only after apply may follow from an edit. Without an edit, it has no reason to change. */
function changedByPlan(update: Update): Difference[] {
  const { facts, plan } = update;
  const { action, before, after, unknown } = facts.change;
  if (action !== "update") return [];
  const differences = diffValues(before, after, diffRules(update, unknown));
  const isEdit = (one: Difference): boolean =>
    one.kind === "unknown"
      ? !facts.isReadOnly(one.path) && !facts.isOptionalComputed(one.path)
      : whyHarmless(one, facts, plan) === undefined;
  if (!differences.some(isEdit)) return [];
  return differences.filter((one) => one.kind === "unknown" || isEdit(one));
}

/** What becomes of a field that the provider does not know is only ever a guess, so it is left to the API to show. */
function changedByRequest(write: Write, reply: Json, update: Update, hashed: readonly string[]): Difference[] {
  const { facts, plan } = update;
  if (write.body === undefined) return [];
  const { before, after } = beforeAndAfter(write, reply, write.body, facts);
  // Two spellings of one value no longer look alike once they are hashed.
  const shows = (one: Difference): boolean =>
    whyHarmless(one, facts, plan) === undefined || (one.kind === "value" && hashed.includes(patternOf(one.path)));
  const isGuess = (one: Difference): boolean => facts.isForeign(one.path) && one.after === null;
  return diffValues(before, after, diffRules(update, [])).filter((one) => shows(one) && !isGuess(one));
}
