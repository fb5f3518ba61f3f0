// Finds the secrets in a state entry, for two purposes. An import would lose a secret that the API never returns, such
// as a service token's `client_secret`, so the analysis and `verify` must know of it. And no secret may be printed.
//
// A playbook lists a type's `secrets`, and under `rereadable` those that can be read again. Both name attributes by
// patterns, which are dotted paths without list indexes, such as `config.client_secret`.
import {
  findValues,
  hasNonZeroValue,
  type Json,
  type JsonObject,
  leafValues,
  type Path,
  valueAt,
} from "../base/json.js";
import type { TypePlaybook } from "../playbook-schema/playbook-schema.js";
import type { Instance, StoredObject } from "../state/state.js";
import type { Playbook } from "./playbook.js";

/**
 * Returns the paths of the secrets that cannot be read from the API again, such as a service token's `client_secret`.
 * `sensitive` holds the patterns that the providers' schemas mark as sensitive, which count as secrets too.
 */
export function findUnrecoverableSecrets(
  typePlaybook: TypePlaybook,
  attributes: JsonObject,
  sensitive: readonly string[] = [],
): Path[] {
  if (!typePlaybook.secrets && sensitive.length === 0) return [];
  const patterns = new Set([...(typePlaybook.secrets ?? []), ...sensitive]);
  return [...patterns]
    .filter((pattern) => typePlaybook.rereadable?.[pattern] === undefined)
    .flatMap((pattern) => findValues(attributes, pattern))
    .filter(({ value }) => hasNonZeroValue(value) && !isAllAsterisks(value))
    .map(({ path }) => path);
}

/**
 * Returns the paths of all values in a state entry that must not be shown, even those that can be read again.
 * `sensitivePaths` are the paths that the state itself marks as sensitive.
 */
export function pathsToMask(
  typePlaybook: TypePlaybook,
  { attributes, sensitivePaths }: Pick<StoredObject, "attributes" | "sensitivePaths">,
): Path[] {
  const patterns = [...(typePlaybook.secrets ?? []), ...Object.keys(typePlaybook.rereadable ?? {})];
  const secretPaths = patterns.flatMap((pattern) => findValues(attributes, pattern)).map(({ path }) => path);
  return [...sensitivePaths, ...secretPaths];
}

/** Returns the strings to mask in anything that another program, such as Terraform, prints about a state. */
export function textsToMask(instances: readonly Instance[], playbook: Playbook): string[] {
  const texts = new Set<string>();
  for (const object of instances.flatMap((instance) => [instance, ...instance.deposed])) {
    const paths = pathsToMask(playbook.forType(object.type), object);
    const scalars = paths.flatMap((path) => leafValues(valueAt(object.attributes, path)));
    for (const { value } of scalars) if (typeof value === "string") texts.add(value);
  }
  return [...texts];
}

/** Returns true for a value such as "****". If the API masks a secret, v4 stores the asterisks and not the secret. */
export function isAllAsterisks(value: Json): boolean {
  return typeof value === "string" && /^\*+$/.test(value);
}
