import { isObject, type Json, type JsonObject, type Path, valueAt } from "../../base/json.js";
import type { PlannedChange } from "../../provider/probe/open-applier.js";
import { TypeFacts } from "../type-facts.js";

/**
 * A change as the provider gets it at the apply. By then Terraform knows every value that the configuration gives. For
 * one that is not known yet, the present value stands in; the plan's own judgement covers the chance that it differs.
 */
export function toPlannedChange(facts: TypeFacts): PlannedChange {
  const { address, action, before, after, unknown } = facts.change;
  const isProviders = (path: Path): boolean => facts.isReadOnly(path) || facts.isOptionalComputed(path);
  const planned = unknown
    .filter((path) => !isProviders(path))
    .reduce<Json>((values, path) => withValueAt(values, path, valueAt(before, path) ?? null), after) as JsonObject;
  return {
    type: address.type,
    prior: action === "create" ? null : before,
    planned,
    unknown: unknown.filter(isProviders),
    config: withoutReadOnly(planned, [], facts) as JsonObject,
  };
}

function withValueAt(root: Json | undefined, [step, ...rest]: Path, value: Json): Json {
  if (step === undefined) return value;
  const inner = withValueAt(valueAt(root, [step]), rest, value);
  if (typeof step === "string") return { ...(isObject(root) && root), [step]: inner };
  return Array.isArray(root) ? root.map((item, index) => (index === step ? inner : item)) : null;
}

function withoutReadOnly(value: Json, path: Path, facts: TypeFacts): Json {
  if (Array.isArray(value)) return value.map((item, index) => withoutReadOnly(item, [...path, index], facts));
  if (!isObject(value)) return value;
  const members = Object.entries(value).filter(([key, item]) => item !== null && !facts.isReadOnly([...path, key]));
  return Object.fromEntries(members.map(([key, item]) => [key, withoutReadOnly(item, [...path, key], facts)]));
}
