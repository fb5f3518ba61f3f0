// Turns a change of a Terraform plan into the input for a provider's apply, which `verify` runs against a local server.
// In a real apply, Terraform has resolved every reference by the time it calls the provider. The plan has not, so each
// such value gets a substitute:
//
//   create with zone_id = (known after apply), id = (known after apply)
//   ->
//   zone_id = "00000000000000000000000000000000", and `id` stays unknown, because the provider computes it
import { type Json, type JsonObject, type Path, valueAt, withValueAt } from "../base/json.js";
import type { PlannedChange } from "../provider/open-configured-provider.js";
import { settablePartOf } from "./settable-values.js";
import { TypeFacts } from "./type-facts.js";

const PLACEHOLDER_ID = "0".repeat(32);

/**
 * Returns `facts.change` as the provider receives it at the apply. The real value may differ from its substitute.
 * `verify` covers that risk separately, when it judges the plan's unknown values.
 */
export function toPlannedChange(facts: TypeFacts): PlannedChange {
  const { address, action, before, after, unknown } = facts.change;
  const unknownInConfiguration = unknown.filter((path) => !facts.isComputed(path));
  let planned: Json = after;
  for (const path of unknownInConfiguration) planned = withValueAt(planned, path, substituteFor(path, facts));
  return {
    type: address.type,
    // A replacement is applied as a create, so it has no prior state either.
    prior: action === "update" || action === "no-op" ? before : null,
    planned: planned as JsonObject,
    unknown: unknown.filter((path) => facts.isComputed(path)),
    // A plan does not have the block's arguments, so they are taken to be every planned value that is not read-only.
    config: settablePartOf(planned, [], facts) as JsonObject,
  };
}

/** Returns the value to use for one that is known only after apply: the present value, if there is one. */
function substituteFor(path: Path, facts: TypeFacts): Json {
  const { action, before } = facts.change;
  const presentValue = valueAt(before, path) ?? null;
  if (presentValue !== null || action === "update") return presentValue;
  // An unknown string in a new object is nearly always another object's ID, and no request goes out without it.
  return facts.locate(path).shape === "string" ? PLACEHOLDER_ID : null;
}
