// Separates the values that a configuration can set from those that only the provider sets. One use is to explain an
// update in which no known value differs.
//
// A configuration may leave out a nested object that is both optional and computed. Terraform keeps the stored object
// only if everything in it is computed too. For example, a load balancer's block leaves `random_steering` out, and the
// live object has `random_steering.pool_weights`, which is not computed. Terraform then plans an update.
import { formatPath, isObject, type Json, leafValues, type Path, valueAt } from "../base/json.js";
import { TypeFacts } from "./type-facts.js";

/**
 * Returns the paths of the optional and computed objects that make Terraform plan an update of `facts.change`. The plan
 * usually shows such an object as unknown. A provider may put the stored value back instead, so the caller can name
 * further objects to check in `extraPaths`.
 */
export function objectsThatForceUpdate(facts: TypeFacts, extraPaths: readonly Path[]): Path[] {
  const { before, unknown } = facts.change;
  const uniquePaths = new Map([...unknown, ...extraPaths].map((path) => [formatPath(path), path]));
  return [...uniquePaths.values()].filter((path) => {
    const live = valueAt(before, path);
    if (!isObject(live) || !facts.isOptionalComputed(path) || facts.isSecret(path)) return false;
    return leafValues(live, path).some((leaf) => !facts.isComputed(leaf.path));
  });
}

/**
 * Returns the value at `path` without its null and its read-only attributes, at any depth. Empty values stay:
 * `{ id: "a1", ttl: null, comment: "" }` becomes `{ comment: "" }`.
 */
export function settablePartOf(value: Json | undefined, path: Path, facts: TypeFacts): Json {
  if (Array.isArray(value)) return value.map((item, index) => settablePartOf(item, [...path, index], facts));
  if (!isObject(value)) return value ?? null;
  const settable = Object.entries(value).filter(([name, item]) => item !== null && !facts.isReadOnly([...path, name]));
  return Object.fromEntries(settable.map(([name, item]) => [name, settablePartOf(item, [...path, name], facts)]));
}
