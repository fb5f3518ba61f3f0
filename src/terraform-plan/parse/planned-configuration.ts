import { type Json, type JsonObject, objectsIn, valueAt } from "../../base/json.js";
import type { Address, Step } from "../../state/address.js";

/** A module in the `configuration` of a plan's JSON. */
export function plannedModule(configuration: Json | undefined, module: readonly Step[]): Json | undefined {
  return valueAt(configuration, ["root_module", ...module.flatMap(({ name }) => ["module_calls", name, "module"])]);
}

export function plannedBlock(configuration: Json | undefined, address: Address): JsonObject | undefined {
  const resources = objectsIn(valueAt(plannedModule(configuration, address.module), ["resources"]));
  return resources.find(({ mode, type, name }) => mode === "managed" && type === address.type && name === address.name);
}

/** Terraform lists `a.b.id` and then `a.b`. Only the longest of each chain says something. */
export function outermost(expression: Json | undefined): string[] {
  const listed = valueAt(expression, ["references"]);
  const references = [...new Set(Array.isArray(listed) ? listed : [])].filter((item) => typeof item === "string");
  return references.filter(
    (text) => !references.some((other) => other.startsWith(`${text}.`) || other.startsWith(`${text}[`)),
  );
}
