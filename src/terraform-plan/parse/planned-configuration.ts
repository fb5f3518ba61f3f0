// Reads the `configuration` section of a Terraform plan's JSON. That section lists each block, and what its arguments
// refer to, but not the expressions themselves. For example, `zone_id = cloudflare_zone.main.id` appears as:
//
//   "expressions": { "zone_id": { "references": ["cloudflare_zone.main.id", "cloudflare_zone.main"] } }
import { type Json, type JsonObject, objectsIn, valueAt } from "../../base/json.js";
import type { Address, ModuleStep } from "../../state/address.js";

/** Returns a module's part of the `configuration`. All instances of a module call share it, so keys are ignored. */
export function plannedModule(configuration: Json | undefined, module: readonly ModuleStep[]): Json | undefined {
  return valueAt(configuration, ["root_module", ...module.flatMap(({ name }) => ["module_calls", name, "module"])]);
}

/** Returns the part of the `configuration` for an instance's `resource` block. */
export function plannedBlock(configuration: Json | undefined, address: Address): JsonObject | undefined {
  const resources = objectsIn(valueAt(plannedModule(configuration, address.module), ["resources"]));
  return resources.find(({ mode, type, name }) => mode === "managed" && type === address.type && name === address.name);
}

/**
 * Returns the references of an expression. Terraform lists each one together with its prefixes, and only the longest
 * says what is read, so the prefixes are dropped.
 *
 *   { references: ["a.b.id", "a.b", "var.x"] }  ->  ["a.b.id", "var.x"]
 */
export function longestReferences(expression: Json | undefined): string[] {
  const list = valueAt(expression, ["references"]);
  const references = [...new Set(Array.isArray(list) ? list : [])].filter((item) => typeof item === "string");
  const isPrefixOfAnother = (reference: string): boolean =>
    references.some((longer) => longer.startsWith(`${reference}.`) || longer.startsWith(`${reference}[`));
  return references.filter((reference) => !isPrefixOfAnother(reference));
}
