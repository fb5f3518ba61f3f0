import { ApiError } from "../base/api-error.js";
import { isObject, type JsonObject, textOf } from "../base/json.js";
import type { IdParts, Reader } from "../pack/lookup.js";
import type { Client } from "../pack/service.js";
import type { Api, Search } from "../playbook-schema/api-schema.js";
import { holds } from "../playbook/condition.js";

/** A request that the token may not make. */
export class Denied extends Error {
  constructor(
    readonly permission: string,
    cause: ApiError,
  ) {
    super(cause.message, { cause });
  }
}

export function createReader(client: Client): Reader {
  const objects = new Map<string, Promise<JsonObject | undefined>>();
  const collections = new Map<string, Promise<JsonObject[]>>();
  const once = <Value>(
    cache: Map<string, Promise<Value>>,
    key: string,
    api: Api,
    read: () => Promise<Value>,
  ): Promise<Value> => {
    const pending =
      cache.get(key) ??
      read().catch((error: unknown) => {
        throw error instanceof ApiError && error.kind === "denied" ? new Denied(api.permission, error) : error;
      });
    cache.set(key, pending);
    return pending;
  };
  return {
    object: (api, parts) => {
      const path = fillPath(api.get, parts) ?? "";
      const headers = headersOf(api, parts);
      return once(objects, path + JSON.stringify(headers), api, () =>
        path ? fetchObject(client, api, path, headers) : Promise.resolve(undefined),
      );
    },
    collection: (api, path, parts = {}) => {
      const headers = headersOf(api, parts);
      // Two types can share a collection, and each leave out the other's objects.
      const key = JSON.stringify([path, headers, api.search]);
      return once(collections, key, api, () => fetchCollection(client, path, api.search ?? {}, headers));
    },
  };
}

function headersOf(api: Api, parts: IdParts): Record<string, string> {
  return Object.fromEntries(
    Object.entries(api.headers ?? {}).flatMap(([header, part]) => (parts[part] ? [[header, parts[part]]] : [])),
  );
}

/** Whether a failed GET of one object says that it is not there. */
export function isNotFound(error: ApiError, { notFound = [] }: Api): boolean {
  if (error.kind !== "failed") return error.kind === "absent";
  const message = error.message.toLowerCase();
  return notFound.some((reply) =>
    "status" in reply ? reply.status === error.status : message.includes(reply.says.toLowerCase()),
  );
}

async function fetchObject(
  client: Client,
  api: Api,
  path: string,
  headers: Record<string, string>,
): Promise<JsonObject | undefined> {
  try {
    const { result } = await client.get(path, { headers, raw: api.raw });
    if (result === undefined) throw new ApiError("failed", `GET ${path}: the reply holds no result`);
    // A parent's own list, such as a zone's snippet rules, is there even when it is empty.
    if (!isObject(result) && api.get.endsWith("}"))
      throw new ApiError("failed", `GET ${path}: the reply holds no object`);
    const object = isObject(result) ? result : {};
    return isSkipped(object, api.search) ? undefined : object;
  } catch (error) {
    if (error instanceof ApiError && isNotFound(error, api)) return undefined;
    throw error;
  }
}

async function fetchCollection(
  client: Client,
  path: string,
  search: Search,
  headers: Record<string, string>,
): Promise<JsonObject[]> {
  const lists = await Promise.all((search.queries ?? [{}]).map((filter) => client.list(path, search, filter, headers)));
  const items = lists.flat().filter((item) => !isSkipped(item, search));
  if (items.some((item) => !idOf(item, search)))
    throw new ApiError("failed", `GET ${path}: the list holds an object with no ID`);
  return [...new Map(items.map((item) => [idOf(item, search), item])).values()];
}

function isSkipped(item: JsonObject, search: Search | undefined): boolean {
  return search?.skip?.some((condition) => holds(condition, item)) ?? false;
}

export function idOf(item: JsonObject, search: Search | undefined): string {
  return textOf(item[search?.idField ?? "id"]);
}

/** Undefined where a part is missing, or would lead to another path. */
export function fillPath(template: string, parts: IdParts): string | undefined {
  const segments = template.split("/").flatMap((segment) => {
    const name = /^\{(\w+)\}$/.exec(segment)?.[1];
    if (!name) return [segment];
    const values = name === "scope" ? (parts.scope?.split("/") ?? [undefined]) : [parts[name]];
    return values.map((value) =>
      value && !/^\.\.?$/.test(value) ? encodeURIComponent(value.toWellFormed()) : undefined,
    );
  });
  return segments.includes(undefined) ? undefined : segments.join("/");
}

export function collectionPath({ get, search }: Api, parts: IdParts): string | undefined {
  return search && fillPath(search.path ?? get.slice(0, get.lastIndexOf("/")), parts);
}
