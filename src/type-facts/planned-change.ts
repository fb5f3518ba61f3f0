import { type Json, type JsonObject, type Path, valueAt, withValueAt } from "../base/json.js";
import type { PlannedChange } from "../provider/open-configured-provider.js";
import { settablePartOf } from "./settable-values.js";
import { TypeFacts } from "./type-facts.js";

const PLACEHOLDER_ID = "0".repeat(32);

/**
 * Returns a change as the provider receives it at the apply. By then Terraform knows every value that the
 * configuration sets, so each one that the plan does not know yet gets a substitute. The real value may differ from
 * the substitute, and the assessment of the plan itself covers that risk.
 */
export function toPlannedChange(facts: TypeFacts): PlannedChange {
  const { address, action, before, after, unknown } = facts.change;
  const unknownInConfiguration = unknown.filter((path) => !facts.isComputed(path));
  let planned: Json = after;
  for (const path of unknownInConfiguration) planned = withValueAt(planned, path, substituteFor(path, facts));
  return {
    type: address.type,
    prior: action === "update" || action === "no-op" ? before : null,
    planned: planned as JsonObject,
    unknown: unknown.filter((path) => facts.isComputed(path)),
    config: settablePartOf(planned, [], facts) as JsonObject,
  };
}

/** Returns the value to use for one that is known only after apply: the present value, if there is one. */
function substituteFor(path: Path, facts: TypeFacts): Json {
  const { action, before } = facts.change;
  const present = valueAt(before, path) ?? null;
  if (present !== null || action === "update") return present;
  // An unknown string in a new object is nearly always another object's ID, and no request goes out without it.
  return facts.locate(path).shape === "string" ? PLACEHOLDER_ID : null;
}
