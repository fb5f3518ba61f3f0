// After an apply, `verify` compares each written object with the API's reply in the record that it saved beforehand.
// This file writes the message for a difference that nothing predicted, such as:
//
//   Since the record was made, ttl has changed in the live object, which neither the plan nor the dry run showed.
//   It was 300. To restore it, put the old value back in the dashboard, or ...
import { isEmpty, type Json, withValueAt } from "../../base/json.js";
import { oneLine } from "../../base/text/words.js";
import type { Difference } from "../../type-facts/diff-values.js";
import type { RecordedObject } from "../apply-record.js";
import type { ChangeContext } from "../change-context.js";
import type { Assessment } from "../verification.js";
import { containsHash } from "./hash-secrets.js";

const MAX_VALUE_LENGTH = 400;

/** Blocks one such difference. The reason does not show the new value, which may be a new secret. */
export function assessUnexpected(difference: Difference, object: RecordedObject, context: ChangeContext): Assessment {
  const { describer } = context;
  const name = describer.displayName(difference.path);
  const sentences = [
    `${whatHappened(difference, name)}, which neither the plan nor the dry run showed.`,
    describeOldValue(difference.before),
    `To restore it, ${howToRestore(difference, object)}. Then verify again.`,
  ];
  // Only the change's name and the hash of its values are taken from `assessHarmful`, so it gets no text. Both are then
  // the same as before an apply, and one item under `accept` in tfmend.yaml covers the change at both times.
  const { address, change, values } = describer.assessHarmful(difference, "");
  return { address, level: "blocked", change, values, reason: sentences.join(" "), isAfterApply: true };
}

function whatHappened({ kind, before, after }: Difference, name: string): string {
  if (kind === "reordered") return `Since the record was made, ${name} has changed its order`;
  if (isEmpty(after)) return `Since the record was made, the live object has lost ${name}`;
  if (isEmpty(before)) return `Since the record was made, the live object has gained ${name}`;
  return `Since the record was made, ${name} has changed in the live object`;
}

function describeOldValue(before: Json): string {
  if (before === null) return "It was not set.";
  if (containsHash(before)) return "It held a secret, of which the record has only a hash.";
  const text = oneLine(JSON.stringify(before));
  if (text.length > MAX_VALUE_LENGTH) return "Its old value is too long to show, and is in the record.";
  return `It was ${text}.`;
}

function howToRestore({ path, before }: Difference, { method, path: apiPath, isUpload }: RecordedObject): string {
  const byHand = "put the old value back in the dashboard";
  if (isUpload) return `${byHand}, or deploy the old version again`;
  // This is an object with only the old value, such as `{"ttl":300}`.
  const body = oneLine(JSON.stringify(withValueAt(null, path, before)));
  // A PATCH replaces a list whole, so it cannot restore a single value inside one.
  const isInList = path.some((step) => typeof step === "number");
  const fitsOnePatch = method === "PATCH" && !isInList && !containsHash(before) && body.length <= MAX_VALUE_LENGTH;
  if (fitsOnePatch) return `${byHand}, or send PATCH ${apiPath} with \`${body}\``;
  return `${byHand}, or read GET ${apiPath}, put it back there, and send the result by ${method}`;
}
