// `tfmend plan` needs an import ID for each live object that it imports. This resolver asks the API, for all objects at
// once, and returns one answer, called a resolution, for each. For example, a DNS record that the zone Z lists under
// the ID R is resolved as `{ kind: "found", importId: "Z/R", confirmed: true, ... }`.
import { ApiError } from "../base/api-error.js";
import { groupBy } from "../base/group-by.js";
import type { Progress } from "../base/progress.js";
import { UserError } from "../base/user-error.js";
import type { LookupReader, ObjectLookup, ObjectToFind } from "../pack/lookup.js";
import type { ReadOnlyClient, Service } from "../pack/service.js";
import type { ApiPlaybook } from "../playbook-schema/api-schema.js";
import { findIdParts, importIdPartNames, parseImportId } from "../playbook/import-id.js";
import type { Playbook } from "../playbook/playbook.js";
import { resolveOffline } from "./offline-resolver.js";
import { collectionPath, createReader, PermissionDeniedError } from "./reader.js";
import { noLookupResolution, type Resolution, type Resolver } from "./resolution.js";
import { resolveObject } from "./resolve-object.js";

interface LookupContext {
  readonly playbook: Playbook;
  /** The provider's API: it connects with the user's credentials, and explains the API's errors. */
  readonly service: Service;
  readonly reader: LookupReader;
  readonly progress: Progress | undefined;
}

/** Returns a resolver that finds live objects through the API. It connects only when it has something to look up. */
export function apiResolver(playbook: Playbook, service: Service, progress?: Progress): Resolver {
  const { name } = playbook.pack;
  const onWait = (seconds: number): void => {
    const isNoticeable = seconds > 2;
    if (isNoticeable) progress?.(`Waiting ${seconds} seconds for ${name}'s rate limit`, 0, 0);
  };
  let connection: { client: ReadOnlyClient; reader: LookupReader } | undefined;

  const resolve: Resolver["resolve"] = async (wantedObjects) => {
    if (wantedObjects.length === 0) return [];
    // A lookup is optional if no import depends on its answer. Such lookups alone are no reason to demand a token.
    if (wantedObjects.every(({ isOptional }) => isOptional) && !service.hasCredentials()) {
      const reason = `There are no ${name} credentials to look it up with.`;
      return wantedObjects.map(() => ({ kind: "unknown", reason }));
    }
    const client = connection?.client ?? (await service.connect(onWait));
    connection ??= { client, reader: createReader(client) };
    return resolveAll(wantedObjects, { playbook, service, reader: connection.reader, progress });
  };
  return { resolve, close: () => connection?.client.close() };
}

/** Looks up all objects at once. If the token lacks permissions, it throws one error that names them all. */
async function resolveAll(wantedObjects: readonly ObjectToFind[], context: LookupContext): Promise<Resolution[]> {
  const { playbook, service, reader, progress } = context;
  // An item without `api` is already a resolution, because its object cannot be looked up.
  const lookups = wantedObjects.map((wanted) => toLookup(wanted, reader, playbook));
  const lookupsByCollection = groupBy(
    lookups.filter((lookup) => "api" in lookup),
    ({ api, parts }) => collectionPath(api, parts),
  );
  // If several objects are in one collection, such as a zone's records, one list is cheaper than a request for each.
  const sharesCollection = ({ api, parts }: ObjectLookup): boolean =>
    (lookupsByCollection.get(collectionPath(api, parts))?.length ?? 0) > 1;

  const deniedRequestByPermission = new Map<string, string>();
  let done = 0;
  const resolveLookup = async (lookup: ObjectLookup | Resolution): Promise<Resolution> => {
    if (!("api" in lookup)) return lookup;
    try {
      return await resolveObject(lookup, sharesCollection(lookup));
    } catch (error) {
      const reason = describeToleratedError(error, lookup.objectToFind);
      if (reason !== undefined) return { kind: "unknown", reason };
      if (error instanceof ApiError) throw service.explain(error);
      if (!(error instanceof PermissionDeniedError)) throw error;
      deniedRequestByPermission.set(error.permission, error.message);
      return { kind: "unknown", reason: error.message };
    } finally {
      progress?.("Looking up objects", ++done, wantedObjects.length);
    }
  };
  const resolutions = await Promise.all(lookups.map(resolveLookup));
  if (deniedRequestByPermission.size) throw missingPermissionsError(deniedRequestByPermission);
  return resolutions;
}

/**
 * Returns the reason to report for an error that only leaves one object unchecked, or undefined if the error must stop
 * the command. A denied or failed request is tolerated only if no import depends on the answer.
 */
function describeToleratedError(error: unknown, { isOptional }: ObjectToFind): string | undefined {
  // A 404 for the object itself is an answer, and is not thrown. So this one is for what holds it, such as its zone.
  if (error instanceof ApiError && error.kind === "absent") {
    return `The object that it belongs to could not be found (${error.message}).`;
  }
  if (!isOptional) return undefined;
  if (error instanceof PermissionDeniedError) return `The token lacks "${error.permission}" (${error.message}).`;
  if (error instanceof ApiError && error.kind === "failed") return `The lookup failed (${error.message}).`;
  return undefined;
}

/**
 * Returns what is needed to look up an object or, if no lookup is possible, the object's resolution. `pinned` is an
 * import ID that the user gave in tfmend.yaml, and `format` names the parts of the ID: `<zone_id>/<dns_record_id>`.
 */
function toLookup(objectToFind: ObjectToFind, reader: LookupReader, playbook: Playbook): ObjectLookup | Resolution {
  const { type, format, attributes, pinned } = objectToFind;
  const { api } = playbook.forType(type);
  if (!api) return pinned === undefined ? noLookupResolution(type, playbook) : resolveOffline(objectToFind, playbook);
  const pinnedParts = pinned === undefined ? {} : parseImportId(format, pinned);
  // The pinned ID is not in the type's format, which `resolveOffline` reports.
  if (!pinnedParts) return resolveOffline(objectToFind, playbook);
  return {
    objectToFind,
    api,
    parts: { ...findIdParts(playbook, type, format, attributes), ...pinnedParts },
    searchedPart: objectIdPartOf(format, api),
    reader,
    playbook,
    matchers: playbook.pack.logic.matcher,
  };
}

/**
 * Returns the name of the part of an import ID that identifies the object itself, such as `dns_record_id`. That is the
 * last part, not counting any that the API takes as a header, such as an R2 bucket's `jurisdiction`.
 */
function objectIdPartOf(format: string, { headers = {} }: ApiPlaybook): string {
  return importIdPartNames(format).findLast((name) => !Object.values(headers).includes(name)) ?? "";
}

function missingPermissionsError(requestByPermission: ReadonlyMap<string, string>): UserError {
  const lines = [...requestByPermission].sort().map(([permission, request]) => `\n  ${permission}\n    ${request}`);
  const message = `The token lacks these read permissions, so nothing was planned:${lines.join("")}`;
  return new UserError("api-denied", message, {
    help: "Add them to the token, check that it covers these zones and accounts, and plan again.",
  });
}
