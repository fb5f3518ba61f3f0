// Brings the usual spellings of a value into one form, so that the converter can recognise a reference to a resource,
// and can compare two values by their text. All of these become `cloudflare_zone.main[0].id`:
//
//   "${cloudflare_zone.main[0].id}"
//   one(cloudflare_zone.main[*].id)
//   local.zone_id                      if that is defined as one of the above
import type { EditableModule } from "../../editable/editable-module.js";

/**
 * The ways to read an attribute of a block that has one instance or none. Each captures ADDRESS and the attribute, such
 * as `.id`. A splat may be written as `[*]` or as `.*`.
 */
const FIRST_INSTANCE_SPELLINGS = [
  // one(ADDRESS[*].id) and join("", ADDRESS[*].id)
  /^(?:one\(|join\("",\s*)([\w.-]+?)(?:\[\*\]|\.\*)(\.\w+)\)$/,
  // one(ADDRESS).id and one(ADDRESS[*]).id
  /^one\(([\w.-]+?)(?:\[\*\])?\)(\.\w+)$/,
  // try(ADDRESS[0].id, null) and try(ADDRESS[0].id, "")
  /^try\(([\w.-]+?)\[0\](\.\w+),\s*(?:null|"")\)$/,
];

/** Matches `element(ADDRESS[*].id, count.index)`, which means `ADDRESS[count.index].id`. The index may also be 0. */
const ELEMENT_OF_SPLAT = /^element\(([\w.-]+?)(?:\[\*\]|\.\*)(\.\w+),\s*(count\.index|0)\)$/;

/**
 * Returns the simplest spelling of `hcl`. Only the recursion passes `visitedLocals`: the local values that are being
 * replaced already, in case a local value is defined in terms of itself.
 */
export function simplifyExpression(module: EditableModule, hcl: string, visitedLocals: readonly string[] = []): string {
  const [, unwrapped = hcl] = /^"\$\{([^{}]*)\}"$/.exec(hcl) ?? [];

  const [, localName] = /^local\.([\w-]+)$/.exec(unwrapped) ?? [];
  if (localName !== undefined && !visitedLocals.includes(localName)) {
    const definition = onlyDefinitionOf(module, localName);
    if (definition !== undefined) return simplifyExpression(module, definition, [...visitedLocals, localName]);
  }

  let simplified = unwrapped.replace(ELEMENT_OF_SPLAT, "$1[$3]$2");
  for (const spelling of FIRST_INSTANCE_SPELLINGS) simplified = simplified.replace(spelling, "$1[0]$2");
  return simplified;
}

/**
 * Returns the expression of a local value. Returns undefined if the module does not define the value, or defines it
 * again in an override file.
 */
function onlyDefinitionOf(module: EditableModule, localName: string): string | undefined {
  const definitions = module
    .blocks("locals")
    .map((block) => block.argument(localName))
    .filter((hcl) => hcl !== undefined);
  return definitions.length === 1 ? definitions[0] : undefined;
}
