import { ApiError } from "../base/api-error.js";
import { groupBy } from "../base/group-by.js";
import type { Progress } from "../base/progress.js";
import { UserError } from "../base/user-error.js";
import type { Lookup, Reader, Wanted } from "../pack/lookup.js";
import type { Client, Service } from "../pack/service.js";
import type { Api } from "../playbook-schema/api-schema.js";
import { findIdParts, parseImportId, partNames } from "../playbook/import-id.js";
import type { Playbook } from "../playbook/playbook.js";
import { takeOnTrust } from "./offline-resolver.js";
import { collectionPath, createReader, Denied } from "./reader.js";
import { type Resolution, type Resolver, withoutLookup } from "./resolution.js";
import { resolveObject } from "./resolve-object.js";

/** Finds objects through a service's API. It connects only once there is something to ask. */
export function apiResolver(playbook: Playbook, service: Service, progress?: Progress): Resolver {
  const { name } = playbook.pack;
  const onWait = (seconds: number): void => {
    if (seconds > 2) progress?.(`Waiting ${seconds} seconds for ${name}'s rate limit`, 0, 0);
  };
  let connection: { client: Client; reader: Reader } | undefined;
  const resolve: Resolver["resolve"] = async (wanted) => {
    if (wanted.length === 0) return [];
    if (wanted.every(({ isOptional }) => isOptional) && !service.hasCredentials())
      return wanted.map(() => ({ kind: "unknown", reason: `There are no ${name} credentials to look it up with.` }));
    const client = connection?.client ?? (await service.connect(onWait));
    const { reader } = (connection ??= { client, reader: createReader(client) });
    const lookups = wanted.map((one) => toLookup(one, reader, playbook));
    const sharers = groupBy(
      lookups.filter((lookup) => "api" in lookup),
      ({ api, parts }) => collectionPath(api, parts),
    );

    const denied = new Map<string, string>();
    let done = 0;
    const resolveOne = async (lookup: Lookup | Resolution): Promise<Resolution> => {
      if (!("api" in lookup)) return lookup;
      try {
        return await resolveObject(lookup, (sharers.get(collectionPath(lookup.api, lookup.parts))?.length ?? 0) > 1);
      } catch (error) {
        if (error instanceof ApiError && error.kind === "absent")
          return { kind: "unknown", reason: `What holds it could not be found (${error.message}).` };
        if (lookup.wanted.isOptional && error instanceof Denied)
          return { kind: "unknown", reason: `The token lacks "${error.permission}" (${error.message}).` };
        if (lookup.wanted.isOptional && error instanceof ApiError && error.kind === "failed")
          return { kind: "unknown", reason: `The lookup failed (${error.message}).` };
        if (error instanceof ApiError) throw service.explain(error);
        if (!(error instanceof Denied)) throw error;
        denied.set(error.permission, error.message);
        return { kind: "unknown", reason: error.message };
      } finally {
        progress?.("Looking up objects", ++done, wanted.length);
      }
    };
    const resolutions = await Promise.all(lookups.map(resolveOne));
    if (denied.size) throw deniedError(denied);
    return resolutions;
  };
  return { resolve, close: () => connection?.client.close() };
}

function toLookup(wanted: Wanted, reader: Reader, playbook: Playbook): Lookup | Resolution {
  const { type, format, attributes, pinned } = wanted;
  const typePlaybook = playbook.forType(type);
  const pinnedParts = pinned === undefined ? {} : parseImportId(format, pinned);
  if (!pinnedParts || (!typePlaybook.api && pinned !== undefined)) return takeOnTrust(wanted, playbook);
  if (!typePlaybook.api) return withoutLookup(type, playbook);
  const parts = { ...findIdParts(playbook, type, format, attributes), ...pinnedParts };
  return {
    wanted,
    api: typePlaybook.api,
    parts,
    ownPart: ownPartOf(format, typePlaybook.api),
    reader,
    playbook,
    matchers: playbook.pack.logic.matcher,
  };
}

/** The last part of an import ID, unless that is one that the API takes as a header. */
function ownPartOf(format: string, { headers = {} }: Api): string {
  return partNames(format).findLast((name) => !Object.values(headers).includes(name)) ?? "";
}

function deniedError(denied: ReadonlyMap<string, string>): UserError {
  const lines = [...denied].sort().map(([permission, request]) => `\n  ${permission}\n    ${request}`);
  return new UserError(
    "api-denied",
    `The token lacks these read permissions, so nothing was planned:${lines.join("")}`,
    {
      help: "Add them to the token, check that it covers these zones and accounts, and plan again.",
    },
  );
}
