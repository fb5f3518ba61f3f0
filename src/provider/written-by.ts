// Works out whether the old provider (v4) or the target provider (v5) wrote a state entry. The state does not say, and
// both can use the same schema version. But Terraform stores every attribute of the writer's schema, set or not, so the
// stored attributes tell. For example, a DNS record with `allow_overwrite` and `hostname` is from v4, and one with
// `settings` and `meta` is from v5.
import type { StoredObject } from "../state/state.js";
import type { TypeSchema } from "./schema.js";
import { findShapeProblems } from "./shape.js";

/** Whether the old provider wrote an entry. A schema is undefined if that provider lacks the entry's type. */
export function matchesOldSchema(
  object: StoredObject,
  oldSchema: TypeSchema | undefined,
  targetSchema: TypeSchema | undefined,
): boolean {
  if (!oldSchema) return false;
  if (!targetSchema) return true;
  // Both providers have used the schema versions 0 and 1, so only a higher version can point to the target provider.
  const isVersionAboveOld = object.schemaVersion > Math.max(oldSchema.version, 1);
  if (isVersionAboveOld && object.schemaVersion >= targetSchema.version) return false;

  // The schema that lacks fewer of the entry's top-level attributes is the writer's. That nearly always decides, and to
  // compare the nested values costs far more.
  const notInTarget = countNamesNotIn(object, targetSchema);
  const notInOld = countNamesNotIn(object, oldSchema);
  if (notInTarget !== notInOld) return notInOld < notInTarget;
  if (isVersionAboveOld) return false;

  // If the entry fits both schemas equally well, it counts as the old provider's.
  const distanceFromOld = distanceFromSchema(object, oldSchema);
  return distanceFromOld === 0 || distanceFromSchema(object, targetSchema) >= distanceFromOld;
}

/** Counts the entry's top-level attributes that a schema lacks. */
function countNamesNotIn({ attributes }: StoredObject, schema: TypeSchema): number {
  let count = 0;
  for (const name in attributes) if (!(name in schema.attributes)) count++;
  return count;
}

/** Returns 0 if an entry fits a schema exactly, and a higher number the worse it fits. */
function distanceFromSchema({ attributes }: StoredObject, schema: TypeSchema): number {
  const { mismatches, unsupported } = findShapeProblems(attributes, schema.attributes);
  // An attribute that the entry lacks only breaks a tie, because every release adds some.
  const absent = Object.keys(schema.attributes).filter((name) => !(name in attributes)).length;
  return mismatches.length + unsupported.length + absent / 1000;
}

/**
 * Whether an entry lacks some of a schema's attributes, but has more than two thirds of them, as if an earlier release
 * wrote it. An entry with fewer was written by hand or by a generator, and says nothing about a release.
 */
export function lacksSomeAttributes({ attributes }: StoredObject, schema: TypeSchema): boolean {
  let present = 0;
  let absent = 0;
  for (const name in schema.attributes) {
    if (name in attributes) present++;
    else absent++;
  }
  return absent > 0 && present > 2 * absent;
}
