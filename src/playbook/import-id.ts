// Builds and parses the IDs with which the repair imports live objects. A format names the parts of an ID, and a
// resource's attributes supply their values:
//
//   <zone_id>/<dns_record_id>, { zone_id: "Z", id: "R" }  ->  "Z/R"
//
// The part `scope` says what the object belongs to, and has two segments: "accounts/A" or "zones/Z".
import { findValues, hasNonZeroValue, type Json, type JsonObject, textOf } from "../base/json.js";
import type { IdParts } from "../pack/lookup.js";
import type { ApiPlaybook } from "../playbook-schema/api-schema.js";
import type { IdPartSource } from "../playbook-schema/playbook-schema.js";
import type { Scopes, TypePlaybooks } from "../playbook-schema/type-playbooks.js";

/** Matches the part of a format that accepts several scopes, such as `<{accounts|zones}/{account_id|zone_id}>`. */
const SCOPE_IN_FORMAT = /<\{([\w|]+)\}\/\{[\w|]+\}>/;

/** The format for a provider whose import IDs tfmend does not know. The import ID is the stored `id`, unchanged. */
export const STORED_ID_FORMAT = "<id as it is stored>";

/** Matches a hex ID or a UUID. The API generates such IDs, so two equal ones mean the same object. */
export const OPAQUE_ID = /^[\da-f-]{32,36}$/;

/**
 * Returns the names of a format's parts.
 *
 *   <zone_id>/<dns_record_id>                             ->  ["zone_id", "dns_record_id"]
 *   <{accounts|zones}/{account_id|zone_id}>/<ruleset_id>  ->  ["scope", "ruleset_id"]
 */
export function importIdPartNames(format: string): string[] {
  return format
    .replace(SCOPE_IN_FORMAT, "scope")
    .split("/")
    .map((part) => part.replace(/[<>{}]/g, ""));
}

/**
 * Returns the parts of an import ID that the attributes supply. The attributes must have the target provider's names.
 * A part is read as the playbook's `importId` says, or else from the attribute of its own name. The last part falls
 * back to `id`, unless it names a scope such as `zone_id`.
 *
 *   <zone_id>/<dns_record_id>, { zone_id: "Z", id: "R" }  ->  { zone_id: "Z", dns_record_id: "R" }
 */
export function findIdParts(playbook: TypePlaybooks, type: string, format: string, attributes: JsonObject): IdParts {
  if (format === STORED_ID_FORMAT) return hasNonZeroValue(attributes.id) ? { id: textOf(attributes.id) } : {};
  const { importId: sources = {} } = playbook.forType(type);
  const { scopes } = playbook.pack;
  const namesInFormat = importIdPartNames(format);
  const parts: Record<string, string> = {};
  for (const name of new Set([...namesInFormat, ...Object.keys(sources)])) {
    const fallsBackToId = name === namesInFormat.at(-1) && !Object.hasOwn(scopes, name);
    const source = sources[name] ?? { from: fallsBackToId ? [name, "id"] : [name] };
    const value = name === "scope" ? scopeOf(scopes, attributes) : readIdPart(source, attributes);
    if (value !== undefined) parts[name] = value;
  }
  return parts;
}

/** Returns what an object belongs to, such as "zones/Z" for `zone_id = "Z"`. The first scope that is set counts. */
export function scopeOf(scopes: Scopes, attributes: JsonObject): string | undefined {
  for (const [attribute, pathWord] of Object.entries(scopes)) {
    const id = readIdPart(attribute, attributes);
    if (id) return `${pathWord}/${id}`;
  }
  return undefined;
}

/**
 * Returns the first string or number in the attributes that `source` names, or else `source.default`. With
 * `source.match`, only the text that matches this regular expression is returned.
 */
function readIdPart(source: IdPartSource, attributes: JsonObject): string | undefined {
  if (typeof source === "string") return readIdPart({ from: [source] }, attributes);
  const values = source.from.flatMap((pattern) => findValues(attributes, pattern)).map(({ value }) => value);
  for (const text of values.filter(isUsableInId).map(String)) {
    const part = source.match === undefined ? text : new RegExp(source.match).exec(text)?.[0];
    if (part !== undefined) return part;
  }
  return source.default;
}

function isUsableInId(value: Json): value is string | number {
  return typeof value === "number" || (typeof value === "string" && value !== "");
}

/**
 * Returns the import ID, or undefined if a part is missing. The provider splits an ID at each "/" and then unescapes
 * the parts, so a slash inside a part is written as %2F.
 */
export function formatImportId(format: string, parts: IdParts): string | undefined {
  if (format === STORED_ID_FORMAT) return parts.id;
  // An API path without placeholders, such as /user, has an empty format. No part can then be missing.
  if (format === "") return "";
  const values = importIdPartNames(format).map((name) =>
    name === "scope" ? parts[name] : parts[name]?.replace(/[%/\p{Cc}]/gu, encodeURIComponent),
  );
  return values.includes(undefined) ? undefined : values.join("/");
}

/** Returns the parts of an import ID, or undefined if the ID is not in this format. */
export function parseImportId(format: string, id: string): IdParts | undefined {
  if (format === STORED_ID_FORMAT) return { id };
  const remainingSegments = id.split("/");
  // The words that a scope may start with, such as ["accounts", "zones"].
  const scopeWords = SCOPE_IN_FORMAT.exec(format)?.[1]?.split("|") ?? [];
  const isValidScope = (text: string): boolean =>
    scopeWords.some((word) => text.startsWith(`${word}/`) && text !== `${word}/`);
  const parts: Record<string, string> = {};
  for (const name of importIdPartNames(format)) {
    // A scope has two segments, as in "zones/Z".
    const text = remainingSegments.splice(0, name === "scope" ? 2 : 1).join("/");
    const isValid = name === "scope" ? isValidScope(text) : text !== "";
    if (!isValid) return undefined;
    try {
      parts[name] = decodeURIComponent(text);
    } catch {
      return undefined;
    }
  }
  return remainingSegments.length > 0 ? undefined : parts;
}

/**
 * Returns the placeholders of an object's API path as a format. Unlike the format of the import ID, this format is the
 * same in every release of the provider.
 *
 *   /zones/{zone_id}/dns_records/{dns_record_id}  ->  {zone_id}/{dns_record_id}
 */
export function apiPathFormat({ get }: ApiPlaybook): string {
  return get.match(/\{\w+\}/g)?.join("/") ?? "";
}

/**
 * Returns a key such as "Z/R", which is equal for two sets of attributes if they describe the same live object of a
 * type. Returns undefined if the attributes do not identify an object.
 */
export function liveObjectKey(playbook: TypePlaybooks, type: string, attributes: JsonObject): string | undefined {
  const { api } = playbook.forType(type);
  const format = api && apiPathFormat(api);
  return format && formatImportId(format, findIdParts(playbook, type, format, attributes));
}
