// The provider can accept an entry without an error and still lose a value. For example, 5.22.0 drops `tunnel_secret`
// from an entry that 5.8.4 wrote. This file lists the values of an entry that are checked after its upgrade or move.
import { hasNonZeroValue, type JsonObject, type Path, patternOf, textOf } from "../base/json.js";
import type { Pack } from "../pack/pack.js";
import type { TypePlaybook } from "../playbook-schema/playbook-schema.js";
import type { Playbook } from "../playbook/playbook.js";
import { findUnrecoverableSecrets } from "../playbook/secrets.js";
import type { WatchedValue } from "../provider/provider.js";
import type { TypeSchema } from "../provider/schema.js";
import { attributeShape } from "../provider/shape.js";
import { isAtLeastRelease } from "../provider/versions.js";
import type { StoredObject } from "../state/state.js";

const RFC_3339_START = /^\d{4}-\d\d-\d\dT/;

/**
 * Returns what the playbooks say of an entry that goes from one type to another under a target release.
 *
 * `readsBy` lists the attributes by which the provider finds the live object, each with the old attribute that holds
 * its value: `{ queue_id: id }`. `usedToReadBy` lists more of them, which count only for a release before its `until`.
 */
export function typePlaybookForUpgrade(
  playbook: Playbook,
  oldType: string,
  newType: string,
  release: string,
): TypePlaybook {
  const typePlaybook = playbook.forType(oldType, newType);
  const { usedToReadBy } = typePlaybook;
  if (!usedToReadBy || isAtLeastRelease(release, usedToReadBy.until)) return typePlaybook;
  return { ...typePlaybook, readsBy: { ...typePlaybook.readsBy, ...usedToReadBy.attributes } };
}

/** What is known of the type of an entry that is being upgraded. */
export interface TypeContext {
  /** All that tfmend has for the provider. Its `releases` are the measured schemas, if there are any. */
  readonly pack: Pack;
  readonly typePlaybook: TypePlaybook;
  /** The target provider's schema for the entry's new type, or undefined if it lacks that type. */
  readonly targetSchema: TypeSchema | undefined;
}

/**
 * Returns the paths of the secrets in an entry that an import would not bring back. They are known from the playbook,
 * from the old and the target provider's schemas, and from the state's sensitive marks.
 */
export function secretsOf(object: StoredObject, context: TypeContext): Path[] {
  const { pack, typePlaybook, targetSchema } = context;
  const oldSchema = pack.releases?.oldSchemaOf(object.type);
  const hasSensitive = object.sensitivePaths.length || oldSchema?.sensitive.length || targetSchema?.sensitive.length;
  if (!hasSensitive) return findUnrecoverableSecrets(typePlaybook, object.attributes);

  // The state also marks any value that came from a sensitive variable, such as a record's `content`, although the API
  // returns it. So if the provider has measured schemas, a mark counts only for an attribute that is in neither.
  const schemas = [oldSchema, targetSchema].filter((schema) => schema !== undefined);
  const isInNoSchema = ([name]: Path): boolean =>
    schemas.every(({ attributes }) => !attributeShape(attributes, String(name)));
  const markedInState = object.sensitivePaths.filter((path) => !pack.releases || isInNoSchema(path)).map(patternOf);
  const markedInSchemas = schemas.flatMap(({ sensitive }) => sensitive);
  return findUnrecoverableSecrets(typePlaybook, object.attributes, [...markedInState, ...markedInSchemas]);
}

/**
 * Returns the values to check after an entry's upgrade. Its secrets must survive, and so must the attributes by which
 * the target provider finds the live object. A timestamp in the old provider's format must not survive.
 */
export function listValuesToCheck(
  object: StoredObject,
  context: TypeContext,
  secrets = secretsOf(object, context),
): WatchedValue[] {
  const { pack, typePlaybook, targetSchema } = context;
  const { attributes } = object;
  const checks = secrets.map((path): WatchedValue => ({ kind: "secret", path }));

  // Adds the check that an attribute by which the provider finds the object is not empty afterwards.
  const checkIdentity = (newName: string, oldName = newName): void => {
    if (!targetSchema || !attributeShape(targetSchema.attributes, newName)) return;
    // The next refresh fills these attributes in, so the upgrade may drop them.
    if (typePlaybook.refilled?.includes(newName)) return;
    const storedName = hasNonZeroValue(attributes[newName]) ? newName : oldName;
    if (hasNonZeroValue(attributes[storedName]))
      checks.push({ kind: "identity", path: [storedName], becomes: newName });
  };
  checkIdentity("id");
  for (const scope of identifyingScopes(attributes, context)) checkIdentity(scope);
  for (const [newName, oldName] of Object.entries(typePlaybook.readsBy ?? {})) checkIdentity(newName, oldName);

  for (const name of unreadableTimestamps(object, typePlaybook)) checks.push({ kind: "unreadable", path: [name] });

  // The provider's upgrade was written for one release of the old provider, 4.52.5, and may drop anything from an older
  // entry. So all settings of such an entry are checked.
  if (pack.releases?.predatesLastOldRelease(object, targetSchema)) checks.push(...settingsToCheck(object, context));
  return checks;
}

/** Returns a check for each attribute that has a value, and that a configuration can set under the target provider. */
function settingsToCheck({ attributes }: StoredObject, context: TypeContext): WatchedValue[] {
  const { typePlaybook, targetSchema } = context;
  if (!targetSchema) return [];
  const checks: WatchedValue[] = [];
  for (const [name, value] of Object.entries(attributes)) {
    const newName = typePlaybook.renames?.[name] ?? name;
    const isConfigurable = attributeShape(targetSchema.attributes, newName) && !targetSchema.readOnly.includes(newName);
    if (isConfigurable && hasNonZeroValue(value)) checks.push({ kind: "setting", path: [name], becomes: newName });
  }
  return checks;
}

/**
 * Returns the scope attributes, `account_id` and `zone_id`, that the provider needs to find the live object. If an
 * entry has both, the first always counts. The second is left out if the type's API path does not name it.
 */
function identifyingScopes(attributes: JsonObject, { pack, typePlaybook }: TypeContext): string[] {
  const { api } = typePlaybook;
  const storedScopes = Object.keys(pack.scopes).filter((name) => hasNonZeroValue(attributes[name]));
  return storedScopes.filter((name, index) => index === 0 || !api || api.get.includes(`{${name}}`));
}

/**
 * Returns the names of the playbook's `timestamps` that are not stored in RFC 3339, on which the next refresh fails.
 * For example, v4 stored a `cloudflare_zone_dnssec`'s `modified_on` as "Sat, 01 Mar 2025 12:00:00 +0000".
 */
export function unreadableTimestamps({ attributes }: StoredObject, { timestamps = [] }: TypePlaybook): string[] {
  return timestamps.filter(
    (name) => hasNonZeroValue(attributes[name]) && !RFC_3339_START.test(textOf(attributes[name])),
  );
}
