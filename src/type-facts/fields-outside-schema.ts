// A live object can have fields for which the target provider (v5) has no attribute, such as a tunnel's `warp-routing`.
// An update leaves such a field out. That can lose a setting of the user's only if something was able to write the
// field, such as the old provider (v4). These functions say whether anything is known to.
import { isWithinPatterns, type Path } from "../base/json.js";
import { TypePlaybook } from "../playbook-schema/playbook-schema.js";
import type { Playbook } from "../playbook/playbook.js";
import type { TypeRequests } from "../provider/catalog.js";
import { type Shape, shapeOfPattern } from "../provider/shape.js";
import type { Change } from "../terraform-plan/plan.js";

/** The part of `TypeFacts` that this file needs. To import `TypeFacts` itself would make an import cycle. */
interface FieldContext {
  readonly playbook: Playbook;
  readonly change: Change;
  readonly typePlaybook: TypePlaybook;
  /** What the catalog, which is generated from the provider's source code, knows of the type's API requests. */
  readonly requests: TypeRequests | undefined;
}

/**
 * Returns whether the old provider had an attribute with the field's name, at any depth of the type. If so, the old
 * provider is taken to have sent the field, whether or not the configuration set it.
 */
export function wasSentByOldProvider(path: Path, context: FieldContext): boolean {
  const { releases } = context.playbook.pack;
  // `formerly` has the names that the type had in the old provider.
  const types = [context.change.address.type, ...(context.typePlaybook.formerly ?? [])];
  const oldSchemas = types.flatMap((type) => releases?.oldSchemaOf(type) ?? []);
  const fieldName = normaliseName(path.findLast((step) => typeof step === "string") ?? "");
  return oldSchemas.some(({ attributes }) => attributeNamesIn({ object: attributes }).includes(fieldName));
}

/**
 * Returns whether a field that the target's schema lacks can be written: by the API's update request, by the newest
 * release of the provider, or by the old provider. If the catalog lacks the type, every field counts as writable.
 * `pattern` is `path` without its list indexes.
 */
export function isWritableField(path: Path, pattern: string, context: FieldContext): boolean {
  const { requests, playbook, change } = context;
  const { releases } = playbook.pack;
  if (!requests || !releases) return true;
  // `unmanaged` lists the fields that the API's update takes, and for which the provider has no attribute.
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
