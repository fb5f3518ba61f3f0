// Reads single objects and whole collections from the API, at the paths in a playbook's `api`. For example,
// `get: /zones/{zone_id}/dns_records/{dns_record_id}` is one record, and `/zones/{zone_id}/dns_records` its collection.
// `parts` are the values for the names in braces, such as `{ zone_id: "Z", dns_record_id: "R" }`. They are called that
// because they are also the parts of the object's import ID.
import { ApiError } from "../base/api-error.js";
import { isObject, type JsonObject, textOf } from "../base/json.js";
import type { IdParts, LookupReader } from "../pack/lookup.js";
import type { ReadOnlyClient } from "../pack/service.js";
import type { ApiPlaybook, SearchPlaybook } from "../playbook-schema/api-schema.js";
import { conditionHolds } from "../playbook/condition.js";

/** The API refused a request because the token lacks `permission`, such as "Zone: DNS Read". */
export class PermissionDeniedError extends Error {
  constructor(
    readonly permission: string,
    cause: ApiError,
  ) {
    super(cause.message, { cause });
  }
}

/** Returns a reader that requests each object and each collection only once. */
export function createReader(client: ReadOnlyClient): LookupReader {
  const objects = new Map<string, Promise<JsonObject | undefined>>();
  const collections = new Map<string, Promise<JsonObject[]>>();
  return {
    object: (api, parts) => {
      // The path is "" if a part is missing. No request is sent then, and the object counts as not found.
      const path = fillPath(api.get, parts) ?? "";
      const headers = headersOf(api, parts);
      return readOnce(objects, path + JSON.stringify(headers), api, () =>
        path ? fetchObject(client, api, path, headers) : Promise.resolve(undefined),
      );
    },
    collection: (api, path, parts = {}) => {
      const headers = headersOf(api, parts);
      // `search` is part of the key, because two types can share a collection and each skip the other's objects.
      const key = JSON.stringify([path, headers, api.search]);
      return readOnce(collections, key, api, () => fetchCollection(client, path, api.search ?? {}, headers));
    },
  };
}

/** Returns the cached request for a key, or starts it. If the request is denied, the error names the permission. */
function readOnce<Value>(
  cache: Map<string, Promise<Value>>,
  key: string,
  api: ApiPlaybook,
  read: () => Promise<Value>,
): Promise<Value> {
  const cached = cache.get(key);
  if (cached) return cached;
  const request = read().catch((error: unknown) => {
    if (error instanceof ApiError && error.kind === "denied") throw new PermissionDeniedError(api.permission, error);
    throw error;
  });
  cache.set(key, request);
  return request;
}

/** Returns the headers that carry parts of the import ID, such as `cf-r2-jurisdiction` for a bucket's jurisdiction. */
function headersOf(api: ApiPlaybook, parts: IdParts): Record<string, string> {
  const headers: Record<string, string> = {};
  for (const [header, partName] of Object.entries(api.headers ?? {})) {
    const value = parts[partName];
    if (value) headers[header] = value;
  }
  return headers;
}

/**
 * Whether a failed GET means that the object does not exist. That is so for a 404, and for a reply that the playbook
 * lists in `notFound`, such as `{ says: job not found }` for a Logpush job.
 */
export function isNotFound(error: ApiError, { notFound = [] }: ApiPlaybook): boolean {
  if (error.kind === "absent") return true;
  if (error.kind !== "failed") return false;
  const message = error.message.toLowerCase();
  return notFound.some((reply) =>
    "status" in reply ? reply.status === error.status : message.includes(reply.says.toLowerCase()),
  );
}

/** Returns the object at a path, or undefined if it does not exist or the playbook's `skip` rules it out. */
async function fetchObject(
  client: ReadOnlyClient,
  api: ApiPlaybook,
  path: string,
  headers: Record<string, string>,
): Promise<JsonObject | undefined> {
  try {
    const { result } = await client.get(path, { headers, raw: api.raw });
    if (result === undefined) throw new ApiError("failed", `GET ${path}: the reply holds no result`);
    // A path that ends in an ID must return an object. Any other path may return a list that belongs to its parent,
    // such as a zone's snippet rules, and that list exists even when it is empty.
    const endsInId = api.get.endsWith("}");
    if (endsInId && !isObject(result)) throw new ApiError("failed", `GET ${path}: the reply holds no object`);
    const object = isObject(result) ? result : {};
    return isSkipped(object, api.search) ? undefined : object;
  } catch (error) {
    if (error instanceof ApiError && isNotFound(error, api)) return undefined;
    throw error;
  }
}

/**
 * Lists a collection, and returns each object once. Some collections take several requests, one for each of the
 * playbook's `queries`, as in `[{ verified: "true" }, { verified: "false" }]` for email addresses.
 */
async function fetchCollection(
  client: ReadOnlyClient,
  path: string,
  search: SearchPlaybook,
  headers: Record<string, string>,
): Promise<JsonObject[]> {
  const queries = search.queries ?? [{}];
  const lists = await Promise.all(queries.map((query) => client.list(path, search, query, headers)));
  const items = lists.flat().filter((item) => !isSkipped(item, search));
  if (items.some((item) => !idOf(item, search))) {
    throw new ApiError("failed", `GET ${path}: the list holds an object with no ID`);
  }
  const itemsById = new Map(items.map((item) => [idOf(item, search), item]));
  return [...itemsById.values()];
}

/** Whether the playbook's `skip` says to treat an object as absent, such as a deleted tunnel that the API still has. */
function isSkipped(item: JsonObject, search: SearchPlaybook | undefined): boolean {
  return search?.skip?.some((condition) => conditionHolds(condition, item)) ?? false;
}

/** Returns a listed object's `id`, or the field that the playbook's `idField` names, such as a bucket's `name`. */
export function idOf(item: JsonObject, search: SearchPlaybook | undefined): string {
  return textOf(item[search?.idField ?? "id"]);
}

/**
 * Puts the parts of an import ID into an API path: `/zones/{zone_id}/dnssec` becomes `/zones/abc/dnssec`. Returns
 * undefined if a part is missing, or is `.` or `..`, which would lead to another path.
 */
export function fillPath(template: string, parts: IdParts): string | undefined {
  const segments = template.split("/").flatMap((segment) => fillSegment(segment, parts));
  return segments.includes(undefined) ? undefined : segments.join("/");
}

/** Returns a list, because `{scope}` becomes two segments, such as `zones` and the zone's ID. */
function fillSegment(segment: string, parts: IdParts): (string | undefined)[] {
  const partName = /^\{(\w+)\}$/.exec(segment)?.[1];
  if (!partName) return [segment];
  if (partName === "scope" && parts.scope !== undefined) return parts.scope.split("/").map(encodeSegment);
  return [encodeSegment(parts[partName])];
}

function encodeSegment(value: string | undefined): string | undefined {
  if (!value || value === "." || value === "..") return undefined;
  return encodeURIComponent(value.toWellFormed());
}

/**
 * Returns the path that lists the objects of a type: the playbook's `search.path`, or else `get` without its last
 * segment. Returns undefined if the type has no `search`, or a part of the path is missing.
 */
export function collectionPath({ get, search }: ApiPlaybook, parts: IdParts): string | undefined {
  if (!search) return undefined;
  return fillPath(search.path ?? get.slice(0, get.lastIndexOf("/")), parts);
}
