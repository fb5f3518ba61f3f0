import { findValues, holdsValue, type Json, type JsonObject, leaves, type Path, valueAt } from "../base/json.js";
import type { TypePlaybook } from "../playbook-schema/playbook-schema.js";
import type { Instance, StoredObject } from "../state/state.js";
import type { Playbook } from "./playbook.js";

/** The secrets in an object that nothing could bring back. `sensitive` adds the patterns that the schemas mark. */
export function findSecrets(
  typePlaybook: TypePlaybook,
  attributes: JsonObject,
  sensitive: readonly string[] = [],
): Path[] {
  if (!typePlaybook.secrets && sensitive.length === 0) return [];
  const patterns = new Set([...(typePlaybook.secrets ?? []), ...sensitive]);
  return [...patterns]
    .filter((pattern) => typePlaybook.rereadable?.[pattern] === undefined)
    .flatMap((pattern) => findValues(attributes, pattern))
    .filter(({ value }) => holdsValue(value) && !isConcealed(value))
    .map(({ path }) => path);
}

/** Every value of an object that must not be shown, whether or not it can be read again. */
export function hiddenPaths(
  typePlaybook: TypePlaybook,
  { attributes, sensitivePaths }: Pick<StoredObject, "attributes" | "sensitivePaths">,
): Path[] {
  const patterns = [...(typePlaybook.secrets ?? []), ...Object.keys(typePlaybook.rereadable ?? {})];
  return [...sensitivePaths, ...patterns.flatMap((pattern) => findValues(attributes, pattern).map(({ path }) => path))];
}

/** The texts to mask in anything that another program prints about a state. */
export function hiddenTexts(instances: readonly Instance[], playbook: Playbook): string[] {
  const values = instances
    .flatMap((instance) => [instance, ...instance.deposed])
    .flatMap((object) =>
      hiddenPaths(playbook.forType(object.type), object).flatMap((path) => leaves(valueAt(object.attributes, path))),
    );
  return [...new Set(values.map(({ value }) => value).filter((value) => typeof value === "string"))];
}

/** Where the API answers with asterisks, v4 stores those, and the secret was never in the state. */
export function isConcealed(value: Json): boolean {
  return typeof value === "string" && /^\*+$/.test(value);
}
