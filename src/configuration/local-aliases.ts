// Finds the local values that are only another name for a reference, such as `zone_id = cloudflare_zone.main.id`. To
// look up an object that a Terraform plan would create, tfmend follows the references in its block. The plan's JSON has
// `local.zone_id`, but not the definition of that local value, so the definition comes from here.
import type { BlockSummary } from "./block-summary.js";

/** Matches a name with at least one attribute or literal key after it, such as `a.b.id`, `a.b[0].id` or `a.b["x"]`. */
const REFERENCE = String.raw`[A-Za-z_][\w-]*(?:\.[\w-]+|\[(?:\d+|\*|"[^"\\$]*")\])+`;
/** Matches `a.b.id` and `"${a.b.id}"`. */
const PLAIN_REFERENCE = new RegExp(String.raw`^(?:(${REFERENCE})|"\$\{\s*(${REFERENCE})\s*\}")$`);
/** Matches `one(a.b[*].id)` and `try(a.b[0].id, null)`, which are used for a resource with a `count` of 0 or 1. */
const OPTIONAL_INSTANCE = new RegExp(
  String.raw`^(?:one\(\s*(${REFERENCE})|try\(\s*(${REFERENCE})\s*,\s*(?:null|""))\s*\)$`,
);
/** Matches `{ for key, item in a.b : key => item.id }`. */
const IDS_BY_KEY = new RegExp(
  String.raw`^\{\s*for\s+(\w+)\s*,\s*(\w+)\s+in\s+(${REFERENCE})\s*:\s*\1\s*=>\s*\2\.id\s*\}$`,
);

/**
 * Returns the reference for each local value that is nothing but a reference. No other value is kept, because it could
 * be a secret. A later block overrides an earlier one.
 *
 *   zone  = a.b.id                                    ->  "zone"  => a.b.id
 *   first = one(a.b[*].id)                            ->  "first" => a.b[0].id
 *   ids   = { for key, item in a.b : key => item.id } ->  "ids"   => a.b[*].id
 *
 * In the result, `a.b[*].id` means the IDs of all instances, each under its instance key.
 */
export function findAliases(blocks: readonly BlockSummary[]): Map<string, string> {
  const aliases = new Map<string, string>();
  for (const { attributes, file } of blocks.filter(({ type }) => type === "locals")) {
    for (const [name, source] of attributes) {
      // In the JSON syntax, an expression is written as the string "${...}".
      const expression = file.endsWith(".json") ? /^\$\{(.*)\}$/s.exec(source)?.[1]?.trim() : source;
      const reference = referenceIn(expression ?? "");
      if (reference) aliases.set(name, reference);
      // An override file can replace an alias with a value that is no alias.
      else aliases.delete(name);
    }
  }
  return aliases;
}

function referenceIn(expression: string): string | undefined {
  const [, bare, interpolated] = PLAIN_REFERENCE.exec(expression) ?? [];
  const plain = bare ?? interpolated;
  if (plain !== undefined) return plain;

  const [, insideOne, insideTry] = OPTIONAL_INSTANCE.exec(expression) ?? [];
  if (insideOne !== undefined) return insideOne.replace("[*]", "[0]");
  if (insideTry !== undefined) return insideTry;

  const collection = IDS_BY_KEY.exec(expression)?.[3];
  return collection && `${collection}[*].id`;
}

/**
 * Replaces the local value at the start of a reference with the reference that it is an alias for. Returns undefined if
 * that local value is not an alias.
 *
 *   local.zone.id,  with "zone" => a.b       ->  a.b.id
 *   local.ids["x"], with "ids" => a.b[*].id  ->  a.b["x"].id
 */
export function expandLocal(reference: string, aliases: ReadonlyMap<string, string>): string | undefined {
  // `local.ids["x"]` has the steps `.ids` and `["x"]`, and the names `ids` and `x`.
  const steps = reference.slice("local".length).match(/\.[\w-]+|\[(?:\d+|"[^"]*")\]/g) ?? [];
  const names = steps.map((step) => step.replace(/^\.|^\["?|"?\]$/g, ""));
  // A member of an object has an alias of its own, such as "zones.main", so the longest name is tried first.
  for (let length = steps.length; length > 0; length--) {
    const target = aliases.get(names.slice(0, length).join("."));
    if (target === undefined) continue;
    const remainingSteps = steps.slice(length);
    const [key, ...afterKey] = remainingSteps;
    if (key === undefined || !target.includes("[*]")) return target + remainingSteps.join("");
    // The next step selects one instance, so that step takes the place of `[*]`.
    const index = key.startsWith(".") ? `["${key.slice(1)}"]` : key;
    return target.replace("[*]", () => index) + afterKey.join("");
  }
  return undefined;
}
