// Looks up one live object, to get its import ID. The ID in the state is tried first. If the API has nothing under that
// ID, the object is searched for by its natural key, which is the other fields that identify it. For example, a DNS
// record that someone deleted and made again by hand is found by its type, name and content, under its new ID.
//
// The sentences that this file returns go into REVIEW.md, so they name the compared fields, and not their values.
// `parts` are the known parts of the import ID, such as `{ zone_id: "Z" }`, and `searchedPart` names the object's own
// part.
import { ApiError } from "../base/api-error.js";
import { type JsonObject, textOf } from "../base/json.js";
import { formatCount, formatList, oneLine, truncateList } from "../base/text/words.js";
import type { ObjectLookup } from "../pack/lookup.js";
import type { SearchPlaybook } from "../playbook-schema/api-schema.js";
import { apiPathFormat, formatImportId, importIdPartNames } from "../playbook/import-id.js";
import { hasNaturalKey } from "../playbook/natural-key.js";
import { collectionPath, fillPath, idOf } from "./reader.js";
import type { Resolution } from "./resolution.js";
import { searchObject } from "./search-object.js";

/** The IDs in each listed collection are gathered once, since thousands of lookups can share a collection. */
const idsByCollection = new WeakMap<readonly JsonObject[], Set<string>>();

/**
 * Confirms the ID that is in the state, or that the user pinned in tfmend.yaml. If the state's ID is stale or there is
 * none, this searches by natural key. `listFirst` says that other lookups share the object's collection, so that one
 * list is cheaper than a request for each.
 */
export async function resolveObject(lookup: ObjectLookup, listFirst: boolean): Promise<Resolution> {
  const { objectToFind, api, parts } = lookup;
  const knownId = formatImportId(objectToFind.format, parts);
  const objectPath = fillPath(api.get, parts);
  const listPath = collectionPath(api, parts);

  if (knownId !== undefined && objectPath) {
    const isPinned = objectToFind.pinned !== undefined;
    const idDescription = isPinned ? "the ID pinned in tfmend.yaml" : "its ID";
    const proof = await confirmId(lookup, objectPath, listFirst);
    if (proof) return confirmedResolution(knownId, `GET ${proof} ${idDescription}.`);
    // The service itself provides such an object, as it does a predefined DLP profile. So it must never count as new.
    if (api.builtIn) return { kind: "unknown", reason: `It cannot be created, and GET ${objectPath} finds nothing.` };
    // A pinned ID is the user's choice, so no other object is searched for in its place.
    if (!listPath || !hasNaturalKey(api) || isPinned) {
      const requestedPath = api.listOnly ? listPath : objectPath;
      return { kind: "missing", searched: `GET ${requestedPath} finds nothing under ${idDescription}.` };
    }
  }
  if (!api.search || !listPath) return { kind: "unknown", reason: whySearchIsImpossible(lookup) };
  return resolveByKey(lookup, listPath, api.search, knownId !== undefined);
}

function confirmedResolution(importId: string, evidence: string): Resolution {
  return { kind: "found", importId, evidence, confirmed: true };
}

/**
 * Checks that an object exists under its ID. Returns the words for the evidence, "PATH lists" or "PATH confirms", or
 * undefined if it does not exist.
 */
async function confirmId(lookup: ObjectLookup, objectPath: string, listFirst: boolean): Promise<string | undefined> {
  const { api, parts, reader } = lookup;
  const listPath = collectionPath(api, parts);
  const confirmByList = async (): Promise<string | undefined> =>
    listPath !== undefined && (await isListed(lookup, listPath)) ? `${listPath} lists` : undefined;
  // The API has no GET for a single object of such a type.
  if (api.listOnly) return confirmByList();

  // The GET of the object itself can decide, so a list that cannot be read is not an error.
  const confirmByListIfReadable = (): Promise<string | undefined> =>
    confirmByList().catch((error: unknown) => {
      if (error instanceof ApiError && error.kind !== "unauthenticated") return undefined;
      throw error;
    });
  // With `foreignItems`, the list also holds the objects of other zones or accounts, so it is not asked first.
  if (listFirst && !api.search?.foreignItems) {
    const proof = await confirmByListIfReadable();
    if (proof) return proof;
  }
  if (await reader.object(api, parts)) return `${objectPath} confirms`;
  // A search by natural key needs the list anyway, so in that case an unreadable list is an error.
  return hasNaturalKey(api) ? confirmByList() : confirmByListIfReadable();
}

async function isListed({ api, parts, searchedPart, reader }: ObjectLookup, listPath: string): Promise<boolean> {
  const items = await reader.collection(api, listPath, parts);
  const ids = idsByCollection.get(items) ?? new Set(items.map((item) => idOf(item, api.search)));
  idsByCollection.set(items, ids);
  return ids.has(parts[searchedPart] ?? "");
}

/** Returns a sentence on why an object cannot be searched for, such as "Its zone_id is not known." */
function whySearchIsImpossible({ objectToFind, api, parts, searchedPart, playbook }: ObjectLookup): string {
  const { scopes } = playbook.pack;
  const neededParts = new Set([...importIdPartNames(objectToFind.format), ...importIdPartNames(apiPathFormat(api))]);
  // The object's own ID does not count as missing if the type has a search, which could find it.
  const missingParts = [...neededParts].filter((name) => !parts[name] && (name !== searchedPart || !api.search));

  // The last test is for a type whose whole ID is a scope, which is `zone_id` or `account_id`. It is reported below.
  const lacksOnlyItsId =
    missingParts.length === 1 && missingParts[0] === searchedPart && !Object.hasOwn(scopes, searchedPart);
  if (lacksOnlyItsId) {
    const { noLookup } = playbook.forType(objectToFind.type);
    if (noLookup) return `It can be found by its ID alone: ${noLookup}.`;
    if (!objectToFind.unknown.includes(searchedPart))
      return `The playbooks have no natural key to find a ${objectToFind.type} by.`;
  }

  // The part `scope` can be either scope, so the sentence calls it "zone or account".
  const scopeWords = Object.keys(scopes).map((name) => name.replace(/_id$/, ""));
  const missingNames = missingParts.map((name) =>
    name === "scope" ? formatList(scopeWords.toReversed(), "or") : name,
  );
  return `Its ${formatList(missingNames)} is not known.`;
}

/** Searches the object's collection by natural key. `hasStaleId` says that its ID was tried, and found nothing. */
async function resolveByKey(
  lookup: ObjectLookup,
  listPath: string,
  search: SearchPlaybook,
  hasStaleId: boolean,
): Promise<Resolution> {
  const { objectToFind, api, parts, searchedPart, reader } = lookup;
  const items = await reader.collection(api, listPath, parts);
  if (items.length === 0) return { kind: "missing", searched: `GET ${listPath} lists nothing.` };
  const matches = await searchObject(lookup, items, search);
  if (!matches) {
    const opening = hasStaleId ? "The stored ID is stale, and it" : "It";
    const reason = `${opening} has no values to search by, and GET ${listPath} lists ${formatCount(items.length, "object")}.`;
    return { kind: "unknown", reason };
  }

  const candidates = matches.items.map((item) => ({
    importId: formatImportId(objectToFind.format, { ...parts, [searchedPart]: idOf(item, api.search) }) ?? "",
    summary: summariseObject(item),
  }));
  const [candidate] = candidates;
  const withKey = matches.fields.length ? ` with its ${formatList(matches.fields)}` : "";
  if (!candidate) {
    const nothing = hasStaleId ? "nothing under its ID, and nothing" : "nothing";
    return { kind: "missing", searched: `GET ${listPath} lists ${nothing}${withKey}.` };
  }
  // Another object is in the way. For example, a name can have only one CNAME, and the live one has other content.
  if (matches.differs) {
    return { kind: "unknown", reason: `${candidate.importId} is in its place, with another ${matches.differs}.` };
  }
  // A field of the key could not be compared, so even a single match may be another object.
  if (matches.unknown) {
    const importIds = candidates.map(({ importId }) => importId);
    return {
      kind: "unknown",
      reason: `Its ${matches.unknown} is known after apply, or is hidden in a printed plan and shown in its JSON. So it cannot be told from ${formatList(truncateList(importIds, 3), "or")}.`,
    };
  }
  if (candidates.length > 1) {
    return { kind: "ambiguous", candidates: candidates.sort((a, b) => (a.importId < b.importId ? -1 : 1)) };
  }
  const staleNote = hasStaleId ? "The stored ID is stale. " : "";
  return confirmedResolution(candidate.importId, `${staleNote}GET ${listPath} lists one object${withKey}.`);
}

/** Returns an object's name and dates. They help a person to tell candidates apart, and cannot hold a secret. */
function summariseObject(item: JsonObject): string {
  const created = textOf(item.created_on ?? item.created_at);
  const changed = textOf(item.modified_on ?? item.updated_at ?? item.last_updated);
  const details = [textOf(item.name)];
  if (created) details.push(`created ${created}`);
  if (changed) details.push(`changed ${changed}`);
  return oneLine(details.filter(Boolean).join(", "));
}
