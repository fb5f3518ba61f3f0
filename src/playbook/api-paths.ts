// From the path of a request to what the playbooks know of it.
import type { Api, Search } from "../playbook-schema/api-schema.js";
import type { TypePlaybooks } from "../playbook-schema/type-playbooks.js";

/** An object's place in a collection whose listing has each object whole. */
export interface Listed {
  readonly collection: string;
  readonly id: string;
  readonly search: Search;
}

/** The parts of a path by their names in a template such as /zones/{zone_id}. Undefined where it does not fit. */
export function matchPath(template: string, path: string): Record<string, string> | undefined {
  const names = template.replace("{scope}", "{scope_kind}/{scope_id}").split("/");
  const segments = path.split("/");
  if (names.length !== segments.length) return undefined;
  const parts: Record<string, string> = {};
  for (const [index, segment] of segments.entries()) {
    const name = /^\{(\w+)\}$/.exec(names[index] ?? "")?.[1];
    if (name !== undefined) parts[name] = segment;
    else if (segment !== names[index]) return undefined;
  }
  return parts;
}

/** For /zones/Z/dns_records/R, the listing /zones/Z/dns_records and the ID R. */
export function listedFinder(playbook: TypePlaybooks): (path: string) => Listed | undefined {
  const apis = apisOf(playbook).filter(({ search }) => search?.listsWhole === true && search.path === undefined);
  return (path) => {
    const search = apis.find(({ get }) => matchPath(get, path))?.search;
    const cut = path.lastIndexOf("/");
    return search && { collection: path.slice(0, cut), id: path.slice(cut + 1), search };
  };
}

/** The permission that a GET of this path needs: that of the object, of its collection, or else of an object above it. */
export function permissionFor(path: string, playbook: TypePlaybooks): string | undefined {
  const apis = apisOf(playbook);
  const collectionOf = ({ get, search }: Pick<Api, "get" | "search">): string =>
    search?.path ?? get.replace(/\/\{\w+\}$/, "");
  // /zones/Z is no guide to /zones/Z/something-unknown.
  const shortest = Math.min(path.split("/").length, 4);
  for (let segments = path.split("/"); segments.length >= shortest; segments = segments.slice(0, -1)) {
    const start = segments.join("/");
    const fitting = apis.filter((api) => matchPath(api.get, start) ?? matchPath(collectionOf(api), start));
    const [closest] = fitting.toSorted((a, b) => partsIn(a.get) - partsIn(b.get));
    if (closest) return closest.permission;
  }
  return undefined;
}

export function needsWrite(permission: string): boolean {
  return permission.endsWith(" Write");
}

function partsIn(template: string): number {
  return template.split("{").length;
}

function apisOf(playbook: TypePlaybooks): Pick<Api, "get" | "permission" | "search">[] {
  const ofResources = playbook.types.flatMap((type) => playbook.forType(type).api ?? []);
  return [...ofResources, ...Object.values(playbook.dataSources).flatMap(({ api }) => api ?? [])];
}
