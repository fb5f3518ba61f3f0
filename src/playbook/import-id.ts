import { findValues, holdsValue, type JsonObject, textOf } from "../base/json.js";
import type { IdParts } from "../pack/lookup.js";
import type { Api } from "../playbook-schema/api-schema.js";
import type { IdPart } from "../playbook-schema/playbook-schema.js";
import type { Scopes, TypePlaybooks } from "../playbook-schema/type-playbooks.js";

/** The part of a format that takes any scope, as in `<{teams|users}/{team_id|user_id}>`. */
const SCOPE = /<\{([\w|]+)\}\/\{[\w|]+\}>/;

/** The format of a provider whose IDs tfmend does not know: the stored `id`, whole and as it is. */
export const STORED_ID = "<id as it is stored>";

/** The names of a format's parts: `<zone_id>/<dns_record_id>` has two. */
export function partNames(format: string): string[] {
  return format
    .replace(SCOPE, "scope")
    .split("/")
    .map((part) => part.replace(/[<>{}]/g, ""));
}

/**
 * The parts that attributes (under their new names) supply. A part comes from the playbook's `importId`, else from the
 * attribute of its name, else, for the last one, from `id`.
 */
export function findIdParts(playbook: TypePlaybooks, type: string, format: string, attributes: JsonObject): IdParts {
  if (format === STORED_ID) return holdsValue(attributes.id) ? { id: textOf(attributes.id) } : {};
  const typePlaybook = playbook.forType(type);
  const { scopes } = playbook.pack;
  const parts: Record<string, string> = {};
  const names = [...new Set([...partNames(format), ...Object.keys(typePlaybook.importId ?? {})])];
  const last = partNames(format).at(-1);
  for (const name of names) {
    const isOwnId = name === last && !Object.hasOwn(scopes, name);
    const source = typePlaybook.importId?.[name] ?? { from: isOwnId ? [name, "id"] : [name] };
    const value = name === "scope" ? scopeOf(scopes, attributes) : readPart(source, attributes);
    if (value !== undefined) parts[name] = value;
  }
  return parts;
}

/** The first of the scopes that an object names, as `WORD/ID`. */
export function scopeOf(scopes: Scopes, attributes: JsonObject): string | undefined {
  for (const [attribute, word] of Object.entries(scopes)) {
    const id = readPart(attribute, attributes);
    if (id) return `${word}/${id}`;
  }
  return undefined;
}

function readPart(source: IdPart, attributes: JsonObject): string | undefined {
  const {
    from,
    match,
    default: fallback,
  } = typeof source === "string" ? { from: [source], match: undefined, default: undefined } : source;
  const texts = from
    .flatMap((pattern) => findValues(attributes, pattern))
    .flatMap(({ value }) => (typeof value === "number" || (typeof value === "string" && value) ? [String(value)] : []));
  return (
    (match === undefined ? texts[0] : texts.flatMap((text) => new RegExp(match).exec(text)?.[0] ?? [])[0]) ?? fallback
  );
}

/** Undefined where a part is missing. The provider splits on "/" and then unescapes each part. */
export function formatImportId(format: string, parts: IdParts): string | undefined {
  if (format === STORED_ID) return parts.id;
  if (format === "") return "";
  const values = partNames(format).map((name) =>
    name === "scope" ? parts[name] : parts[name]?.replace(/[%/\p{Cc}]/gu, encodeURIComponent),
  );
  return values.includes(undefined) ? undefined : values.join("/");
}

/** Undefined where the ID is not in this format. */
export function parseImportId(format: string, id: string): IdParts | undefined {
  if (format === STORED_ID) return { id };
  const segments = id.split("/");
  const scopeWords = SCOPE.exec(format)?.[1]?.split("|") ?? [];
  const isScope = (text: string): boolean =>
    scopeWords.some((word) => text.startsWith(`${word}/`) && text !== `${word}/`);
  const parts: Record<string, string> = {};
  for (const name of partNames(format)) {
    const taken = segments.splice(0, name === "scope" ? 2 : 1).join("/");
    if (!(name === "scope" ? isScope(taken) : taken)) return undefined;
    try {
      parts[name] = decodeURIComponent(taken);
    } catch {
      return undefined;
    }
  }
  return segments.length ? undefined : parts;
}

/** The parts of an object's API path, as a format. Unlike the import ID's, it is the same in every release. */
export function apiFormat({ get }: Api): string {
  return get.match(/\{\w+\}/g)?.join("/") ?? "";
}

/** Equal for two sets of attributes that describe one object of a type. Undefined where they do not say which. */
export function objectKey(playbook: TypePlaybooks, type: string, attributes: JsonObject): string | undefined {
  const { api } = playbook.forType(type);
  const format = api && apiFormat(api);
  return format && formatImportId(format, findIdParts(playbook, type, format, attributes));
}

/** An ID this long is the API's own, and names one object wherever it stands. */
export const OPAQUE_ID = /^[\da-f-]{32,36}$/;
