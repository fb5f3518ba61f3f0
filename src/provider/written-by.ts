import type { StoredObject } from "../state/state.js";
import type { TypeSchema } from "./schema.js";
import { findProblems } from "./shape.js";

/**
 * Whether the previous major release wrote an object. The state does not say, and two majors can use one schema version.
 * But Terraform stores every attribute of the writer's schema, set or not, so the names and shapes give it away.
 */
export function isWrittenByPrevious(
  object: StoredObject,
  previous: TypeSchema | undefined,
  target: TypeSchema | undefined,
): boolean {
  if (!previous) return false;
  if (!target) return true;
  const isPastPrevious = object.schemaVersion > Math.max(previous.version, 1);
  if (isPastPrevious && object.schemaVersion >= target.version) return false;
  // The top-level names nearly always decide, and the shapes below them cost far more to compare.
  const lead = foreignNames(object, target) - foreignNames(object, previous);
  if (lead !== 0) return lead > 0;
  if (isPastPrevious) return false;
  const fromPrevious = distance(object, previous);
  return fromPrevious === 0 || distance(object, target) >= fromPrevious;
}

function foreignNames({ attributes }: StoredObject, schema: TypeSchema): number {
  let amount = 0;
  for (const name in attributes) if (!(name in schema.attributes)) amount++;
  return amount;
}

function distance({ attributes }: StoredObject, schema: TypeSchema): number {
  const { mismatches, unsupported } = findProblems(attributes, schema.attributes);
  // An absent attribute says less than a foreign one: every release adds some.
  const absent = Object.keys(schema.attributes).filter((name) => !(name in attributes)).length;
  return mismatches.length + unsupported.length + absent / 1000;
}

/** An object with only a few of them was written by hand or by a generator, and says nothing about a release. */
export function lacksSomeAttributes({ attributes }: StoredObject, schema: TypeSchema): boolean {
  let [present, absent] = [0, 0];
  for (const name in schema.attributes) {
    if (name in attributes) present++;
    else absent++;
  }
  return absent > 0 && present > 2 * absent;
}
