import { isObject, type Json, type JsonObject, type Path, valueAt, withValueAt } from "../base/json.js";
import type { PlannedChange } from "../provider/open-applier.js";
import type { Shape } from "../provider/shape.js";
import { TypeFacts } from "./type-facts.js";

/**
 * A change as the provider gets it at the apply. By then Terraform knows every value that the configuration gives. For
 * one that is not known yet, the present value stands in; the plan's own judgement covers the chance that it differs.
 */
export function toPlannedChange(facts: TypeFacts): PlannedChange {
  const { address, action, before, after, unknown } = facts.change;
  const isProviders = (path: Path): boolean => facts.isReadOnly(path) || facts.isOptionalComputed(path);
  const loopbackApi = (path: Path): Json =>
    valueAt(before, path) ?? (action === "update" ? null : anyId(facts.locate(path).shape));
  const planned = unknown
    .filter((path) => !isProviders(path))
    .reduce<Json>((values, path) => withValueAt(values, path, loopbackApi(path)), after) as JsonObject;
  return {
    type: address.type,
    prior: action === "update" || action === "no-op" ? before : null,
    planned,
    unknown: unknown.filter(isProviders),
    config: withoutReadOnly(planned, [], facts) as JsonObject,
  };
}

/** What a new object does not know yet is nearly always the ID of another, without which no request goes out. */
function anyId(shape: Shape | undefined): Json {
  return shape === "string" ? "0".repeat(32) : null;
}

function withoutReadOnly(value: Json, path: Path, facts: TypeFacts): Json {
  if (Array.isArray(value)) return value.map((item, index) => withoutReadOnly(item, [...path, index], facts));
  if (!isObject(value)) return value;
  const members = Object.entries(value).filter(([key, item]) => item !== null && !facts.isReadOnly([...path, key]));
  return Object.fromEntries(members.map(([key, item]) => [key, withoutReadOnly(item, [...path, key], facts)]));
}
