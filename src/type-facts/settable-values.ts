// A configuration may leave out a nested object that is both optional and computed. Terraform lets the provider
// compute that object only while it holds nothing that is the user's to set. Otherwise Terraform plans an update.
import { formatPath, isObject, type Json, leafValues, type Path, valueAt } from "../base/json.js";
import { TypeFacts } from "./type-facts.js";

/**
 * Returns the paths of the optional and computed objects that make Terraform plan an update. The plan usually shows
 * such an object as unknown. A provider may put the stored value back instead, so `extraPaths` are checked too.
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

/** Returns a value without its nulls and its read-only attributes, at any depth. Empty values such as `""` stay. */
export function settablePartOf(value: Json | undefined, path: Path, facts: TypeFacts): Json {
  if (Array.isArray(value)) return value.map((item, index) => settablePartOf(item, [...path, index], facts));
  if (!isObject(value)) return value ?? null;
  const settable = Object.entries(value).filter(([name, item]) => item !== null && !facts.isReadOnly([...path, name]));
  return Object.fromEntries(settable.map(([name, item]) => [name, settablePartOf(item, [...path, name], facts)]));
}
