// A live object can have fields for which the target provider has no attribute, so an update leaves them out.
// Whether that loses a setting depends on whether anything else, such as the old provider, could have written the
// field.
import { isWithinPatterns, type Path } from "../base/json.js";
import { TypePlaybook } from "../playbook-schema/playbook-schema.js";
import type { Playbook } from "../playbook/playbook.js";
import type { TypeRequests } from "../provider/catalog.js";
import { type Shape, shapeOfPattern } from "../provider/shape.js";
import type { Change } from "../terraform-plan/plan.js";

/** The part of `TypeFacts` that this file needs. To import `TypeFacts` itself would make an import circle. */
interface FieldContext {
  readonly playbook: Playbook;
  readonly change: Change;
  readonly typePlaybook: TypePlaybook;
  readonly requests: TypeRequests | undefined;
}

/**
 * Returns whether the old provider had an attribute of this name anywhere in the type. If it had, it sent the field
 * whether or not the configuration set it.
 */
export function wasSentByOldProvider(path: Path, context: FieldContext): boolean {
  const { releases } = context.playbook.pack;
  const types = [context.change.address.type, ...(context.typePlaybook.formerly ?? [])];
  const oldSchemas = types.flatMap((type) => releases?.oldSchemaOf(type) ?? []);
  const fieldName = normaliseName(path.findLast((step) => typeof step === "string") ?? "");
  return oldSchemas.some(({ attributes }) => attributeNamesIn({ object: attributes }).includes(fieldName));
}

/**
 * Returns whether some request is known to write a field that the target's schema lacks. Without a catalog, every
 * field counts as writable.
 */
export function isWritableField(path: Path, pattern: string, context: FieldContext): boolean {
  const { requests, playbook, change } = context;
  const { releases } = playbook.pack;
  if (!requests || !releases) return true;
  if (isWithinPatterns(pattern, requests.unmanaged)) return true;
  const newestSchema = releases.catalog(releases.newest).types[change.address.type];
  const isInNewestRelease = shapeOfPattern(newestSchema?.attributes ?? {}, pattern) !== undefined;
  return isInNewestRelease || wasSentByOldProvider(path, context);
}

/** Returns the normalised names of the attributes at every depth. */
function attributeNamesIn(shape: Shape): string[] {
  if (typeof shape === "string") return [];
  if (!("object" in shape)) return attributeNamesIn("list" in shape ? shape.list : shape.map);
  return Object.entries(shape.object).flatMap(([name, inner]) => [normaliseName(name), ...attributeNamesIn(inner)]);
}

/** The API spells some names in camel case or with dashes, so `warp-routing` and `warp_routing` must compare equal. */
function normaliseName(name: string): string {
  return name.toLowerCase().replace(/[-_]/g, "");
}
