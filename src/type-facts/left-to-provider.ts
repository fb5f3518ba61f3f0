import { formatPath, isObject, type Json, leaves, type Path, valueAt } from "../base/json.js";
import { TypeFacts } from "./type-facts.js";

/**
 * Terraform leaves an object to the provider only while nothing in it is the user's to set. Otherwise it plans an update.
 * The plan mostly shows that object as unknown, but a provider may put the stored one back, so `suspects` count too.
 */
export function notComputable(facts: TypeFacts, suspects: readonly Path[]): Path[] {
  const { before, unknown } = facts.change;
  const isUsers = ({ path }: { path: Path }): boolean => !facts.isReadOnly(path) && !facts.isOptionalComputed(path);
  const paths = new Map([...unknown, ...suspects].map((path) => [formatPath(path), path]));
  return [...paths.values()].filter((path) => {
    const live = valueAt(before, path);
    return (
      isObject(live) && facts.isOptionalComputed(path) && !facts.isHidden(path) && leaves(live, path).some(isUsers)
    );
  });
}

/** A live value without its nulls, and without what only the API sets. Empty values stay. */
export function settableIn(value: Json | undefined, path: Path, facts: TypeFacts): Json {
  if (Array.isArray(value)) return value.map((item, index) => settableIn(item, [...path, index], facts));
  if (!isObject(value)) return value ?? null;
  const members = Object.entries(value).filter(([name, item]) => item !== null && !facts.isReadOnly([...path, name]));
  return Object.fromEntries(members.map(([name, item]) => [name, settableIn(item, [...path, name], facts)]));
}
