// Brings the usual spellings of a value into one form, so that they can be recognised and compared. All of these become
// `cloudflare_zone.main[0].id`:
//
//   "${cloudflare_zone.main[0].id}"
//   one(cloudflare_zone.main[*].id)
//   local.zone_id                      if that is defined as one of the above
import type { EditableModule } from "../../editable/editable-module.js";

/**
 * The ways to read an attribute of the only instance of a block that may have none. Each captures ADDRESS and `.id`.
 */
const FIRST_INSTANCE_SPELLINGS = [
  // one(ADDRESS[*].id) and join("", ADDRESS[*].id)
  /^(?:one\(|join\("",\s*)([\w.-]+?)(?:\[\*\]|\.\*)(\.\w+)\)$/,
  // one(ADDRESS).id
  /^one\(([\w.-]+?)(?:\[\*\])?\)(\.\w+)$/,
  // try(ADDRESS[0].id, null)
  /^try\(([\w.-]+?)\[0\](\.\w+),\s*(?:null|"")\)$/,
];

/** Matches `element(ADDRESS[*].id, count.index)`, and the same with the index 0. */
const ELEMENT_OF_SPLAT = /^element\(([\w.-]+?)(?:\[\*\]|\.\*)(\.\w+),\s*(count\.index|0)\)$/;

/** `visitedLocals` has the local values that are being replaced already, in case one is defined in terms of itself. */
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

/** Returns the expression of a local value. Returns undefined if it has none, or a second one in an override file. */
function onlyDefinitionOf(module: EditableModule, localName: string): string | undefined {
  const definitions = module
    .blocks("locals")
    .map((block) => block.argument(localName))
    .filter((hcl) => hcl !== undefined);
  return definitions.length === 1 ? definitions[0] : undefined;
}
