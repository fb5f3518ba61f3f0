// Works out which provider release wrote a state entry. The state does not say, and v4 and v5 can use the same schema
// version. But Terraform stores every attribute of the writer's schema, set or not, so the stored names and shapes
// tell.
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
  const isVersionAboveOld = object.schemaVersion > Math.max(oldSchema.version, 1);
  if (isVersionAboveOld && object.schemaVersion >= targetSchema.version) return false;

  // The top-level names nearly always decide, and the shapes below them cost far more to compare.
  const notInTarget = countNamesNotIn(object, targetSchema);
  const notInOld = countNamesNotIn(object, oldSchema);
  if (notInTarget !== notInOld) return notInOld < notInTarget;
  if (isVersionAboveOld) return false;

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
