// The relay, the proxy between the provider and the API, sees only the path of a request, such as
// /zones/Z/dns_records/R. These functions match a path with the playbooks' `api.get` templates. That shows which token
// permission a denied request needs, and whether a listing (the list of all of /zones/Z/dns_records) can answer it.
import type { ApiPlaybook, SearchPlaybook } from "../playbook-schema/api-schema.js";
import type { TypePlaybooks } from "../playbook-schema/type-playbooks.js";

/** A live object that its collection's listing returns in full, so that the listing can answer a read of the object. */
export interface ListedObject {
  /** The path of the collection, such as /zones/Z/dns_records. */
  readonly collection: string;
  readonly id: string;
  readonly search: SearchPlaybook;
}

/** The keys of `api` that both resources and data sources can have. */
type Endpoint = Pick<ApiPlaybook, "get" | "permission" | "search">;

/**
 * Returns the values that a path has for a template's placeholders, or undefined if the path does not fit.
 *
 *   /zones/{zone_id}/dns_records, /zones/Z/dns_records  ->  { zone_id: "Z" }
 */
export function matchPath(template: string, path: string): Record<string, string> | undefined {
  // `{scope}` represents two segments, such as "zones/Z".
  const templateSegments = template.replace("{scope}", "{scope_kind}/{scope_id}").split("/");
  const segments = path.split("/");
  if (templateSegments.length !== segments.length) return undefined;
  const values: Record<string, string> = {};
  for (const [index, segment] of segments.entries()) {
    const placeholder = /^\{(\w+)\}$/.exec(templateSegments[index] ?? "")?.[1];
    if (placeholder !== undefined) values[placeholder] = segment;
    else if (segment !== templateSegments[index]) return undefined;
  }
  return values;
}

/**
 * Returns a function that splits an object's path into its collection and its ID. That function returns undefined
 * unless the type's playbook has `listsWhole`, which says that the listing has every field of an object.
 *
 *   /zones/Z/dns_records/R  ->  { collection: "/zones/Z/dns_records", id: "R" }
 */
export function listedObjectFinder(playbook: TypePlaybooks): (path: string) => ListedObject | undefined {
  // If a type has a `search.path`, its collection is not simply the object's path without the ID.
  const endpoints = endpointsOf(playbook).filter(
    ({ search }) => search?.listsWhole === true && search.path === undefined,
  );
  return (path) => {
    const search = endpoints.find(({ get }) => matchPath(get, path))?.search;
    const lastSlash = path.lastIndexOf("/");
    return search && { collection: path.slice(0, lastSlash), id: path.slice(lastSlash + 1), search };
  };
}

/**
 * Returns the token permission that a GET of this path needs. If no playbook knows the path as an object or a
 * collection, the nearest path above it decides: /zones/Z/dns_records/R/other needs what the record needs.
 */
export function permissionFor(path: string, playbook: TypePlaybooks): string | undefined {
  const endpoints = endpointsOf(playbook);
  const segments = path.split("/");
  // The search stops short of /zones/Z, whose permission says nothing about /zones/Z/something-unknown.
  const fewestSegments = Math.min(segments.length, 4);
  for (let length = segments.length; length >= fewestSegments; length--) {
    const prefix = segments.slice(0, length).join("/");
    const matching = endpoints.filter(
      (endpoint) => matchPath(endpoint.get, prefix) ?? matchPath(collectionTemplateOf(endpoint), prefix),
    );
    const [mostSpecific] = matching.toSorted((a, b) => countPlaceholders(a.get) - countPlaceholders(b.get));
    if (mostSpecific) return mostSpecific.permission;
  }
  return undefined;
}

/** Returns true for a permission such as "Account: Cloudflare Tunnel Write", which a few reads need. */
export function isWritePermission(permission: string): boolean {
  return permission.endsWith(" Write");
}

/** Returns `search.path`, or else `get` without a placeholder at its end, such as /zones/{zone_id}/dns_records. */
function collectionTemplateOf({ get, search }: Endpoint): string {
  return search?.path ?? get.replace(/\/\{\w+\}$/, "");
}

function countPlaceholders(template: string): number {
  return template.split("{").length - 1;
}

function endpointsOf(playbook: TypePlaybooks): Endpoint[] {
  const ofResources = playbook.types.flatMap((type) => playbook.forType(type).api ?? []);
  const ofDataSources = Object.values(playbook.dataSources).flatMap(({ api }) => api ?? []);
  return [...ofResources, ...ofDataSources];
}
