import { isEmpty, type Json, withValueAt } from "../../base/json.js";
import { oneLine } from "../../base/text/words.js";
import type { Difference } from "../../type-facts/diff-values.js";
import type { RecordedObject } from "../apply-record.js";
import type { Update } from "../update.js";
import type { Assessment } from "../verification.js";
import { holdsHash } from "./hash-secrets.js";

const LONGEST_VALUE = 400;

/** What changed, its old value, and how to restore it. The new value is not shown, since it may be a new secret. */
export function describeOutcome(difference: Difference, object: RecordedObject, update: Update): Assessment {
  const { wording } = update;
  const name = wording.nameOf(difference.path);
  const sentences = [
    `${whatHappened(difference, name)}, which neither the plan nor the dry run showed.`,
    oldValue(difference.before),
    `To restore it, ${howToRestore(difference, object)}. Then verify again.`,
  ];
  // It keeps the name and the fingerprint of the dry run's objection, so an acceptance of that covers this too.
  const { address, change, values } = wording.objection(difference, "");
  return { address, level: "blocked", change, values, reason: sentences.join(" "), isAfterApply: true };
}

function whatHappened({ kind, before, after }: Difference, name: string): string {
  if (kind === "reordered") return `Since the record was made, ${name} has changed its order`;
  if (isEmpty(after)) return `Since the record was made, the live object has lost ${name}`;
  if (isEmpty(before)) return `Since the record was made, the live object has gained ${name}`;
  return `Since the record was made, ${name} has changed in the live object`;
}

function oldValue(before: Json): string {
  if (before === null) return "It was not set.";
  if (holdsHash(before)) return "It held a secret, of which the record has only a hash.";
  const text = oneLine(JSON.stringify(before));
  return text.length > LONGEST_VALUE ? "Its old value is too long to show, and is in the record." : `It was ${text}.`;
}

function howToRestore({ path, before }: Difference, { method, path: apiPath, isUpload }: RecordedObject): string {
  const byHand = "put the old value back in the dashboard";
  if (isUpload) return `${byHand}, or deploy the old version again`;
  const body = oneLine(JSON.stringify(withValueAt(null, path, before)));
  const isInList = path.some((step) => typeof step === "number");
  const fitsOneRequest = method === "PATCH" && !isInList && !holdsHash(before) && body.length <= LONGEST_VALUE;
  if (fitsOneRequest) return `${byHand}, or send PATCH ${apiPath} with \`${body}\``;
  return `${byHand}, or read GET ${apiPath}, put it back there, and send the result by ${method}`;
}
