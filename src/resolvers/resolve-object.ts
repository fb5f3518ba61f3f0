import { ApiError } from "../base/api-error.js";
import { type JsonObject, textOf } from "../base/json.js";
import { atMost, count, listed, oneLine } from "../base/text/words.js";
import type { Lookup } from "../pack/lookup.js";
import type { Search } from "../playbook-schema/api-schema.js";
import { apiFormat, formatImportId, partNames } from "../playbook/import-id.js";
import { hasNaturalKey } from "../playbook/natural-key.js";
import { collectionPath, fillPath, idOf } from "./reader.js";
import type { Resolution } from "./resolution.js";
import { searchObject } from "./search-object.js";

const ids = new WeakMap<readonly JsonObject[], Set<string>>();

const found = (importId: string, evidence: string): Resolution => ({
  kind: "found",
  importId,
  evidence,
  confirmed: true,
});

/**
 * Confirms the stored or pinned ID, and searches by natural key where a stored one is stale or missing. With `listFirst`,
 * many objects share the collection, and one list is cheaper than a request each. Evidence names fields, never values.
 */
export async function resolveObject(lookup: Lookup, listFirst: boolean): Promise<Resolution> {
  const { wanted, api, parts } = lookup;
  const storedId = formatImportId(wanted.format, parts);
  const objectPath = fillPath(api.get, parts);
  const path = collectionPath(api, parts);

  if (storedId !== undefined && objectPath) {
    const origin = wanted.pinned === undefined ? "its ID" : "the ID pinned in tfmend.yaml";
    const proof = await confirm(lookup, objectPath, listFirst);
    if (proof) return found(storedId, `GET ${proof} ${origin}.`);
    if (api.builtIn) return { kind: "unknown", reason: `It cannot be created, and GET ${objectPath} finds nothing.` };
    if (!path || !hasNaturalKey(api) || wanted.pinned !== undefined)
      return { kind: "missing", searched: `GET ${api.listOnly ? path : objectPath} finds nothing under ${origin}.` };
  }
  if (!api.search || !path) return { kind: "unknown", reason: whyNoSearch(lookup) };
  return resolveByKey(lookup, path, api.search, storedId !== undefined);
}

/** The request that shows the object under its ID, with what it does: "PATH lists". */
async function confirm(lookup: Lookup, objectPath: string, listFirst: boolean): Promise<string | undefined> {
  const { api, parts, reader } = lookup;
  const path = collectionPath(api, parts);
  const byList = async (): Promise<string | undefined> =>
    path !== undefined && (await isListed(lookup, path)) ? `${path} lists` : undefined;
  if (api.listOnly) return byList();

  // The object's own GET has the last word here, so a list that cannot be read is no obstacle.
  const byListIfReadable = (): Promise<string | undefined> =>
    byList().catch((error: unknown) => {
      if (error instanceof ApiError && error.kind !== "unauthenticated") return undefined;
      throw error;
    });
  const early = listFirst && !api.search?.foreignItems ? await byListIfReadable() : undefined;
  if (early) return early;
  if (await reader.object(api, parts)) return `${objectPath} confirms`;
  return hasNaturalKey(api) ? byList() : byListIfReadable();
}

async function isListed({ api, parts, ownPart, reader }: Lookup, path: string): Promise<boolean> {
  const items = await reader.collection(api, path, parts);
  const known = ids.get(items) ?? new Set(items.map((item) => idOf(item, api.search)));
  ids.set(items, known);
  return known.has(parts[ownPart] ?? "");
}

function whyNoSearch({ wanted, api, parts, ownPart, playbook }: Lookup): string {
  const { scopes } = playbook.pack;
  const needed = new Set([...partNames(wanted.format), ...partNames(apiFormat(api))]);
  const lacking = [...needed].filter((name) => !parts[name] && (name !== ownPart || !api.search));
  const isOwnId = lacking.length === 1 && lacking[0] === ownPart && !Object.hasOwn(scopes, ownPart);
  const { noLookup } = playbook.forType(wanted.type);
  if (isOwnId && noLookup) return `It can be found by its ID alone: ${noLookup}.`;
  if (isOwnId && !wanted.unknown.includes(ownPart))
    return `The playbooks have no natural key to find a ${wanted.type} by.`;

  const scopeWords = Object.keys(scopes).map((name) => name.replace(/_id$/, ""));
  const names = lacking.map((name) => (name === "scope" ? listed(scopeWords.toReversed(), "or") : name));
  return `Its ${listed(names)} is not known.`;
}

async function resolveByKey(lookup: Lookup, path: string, search: Search, isStale: boolean): Promise<Resolution> {
  const { wanted, api, parts, ownPart, reader } = lookup;
  const items = await reader.collection(api, path, parts);
  if (items.length === 0) return { kind: "missing", searched: `GET ${path} lists nothing.` };
  const matches = await searchObject(lookup, items, search);
  if (!matches) {
    const subject = isStale ? "The stored ID is stale, and it" : "It";
    const reason = `${subject} has no values to search by, and GET ${path} lists ${count(items.length, "object")}.`;
    return { kind: "unknown", reason };
  }
  const candidates = matches.items.map((item) => ({
    importId: formatImportId(wanted.format, { ...parts, [ownPart]: idOf(item, api.search) }) ?? "",
    summary: summarise(item),
  }));
  const [only, second] = candidates;
  const key = matches.fields.length ? ` with its ${listed(matches.fields)}` : "";
  if (!only)
    return {
      kind: "missing",
      searched: `GET ${path} lists nothing${isStale ? " under its ID, and nothing" : ""}${key}.`,
    };
  if (matches.differs)
    return { kind: "unknown", reason: `${only.importId} is in its place, with another ${matches.differs}.` };
  if (matches.unknown) {
    const some = atMost(
      candidates.map(({ importId }) => importId),
      3,
    );
    return {
      kind: "unknown",
      reason: `Its ${matches.unknown} is known after apply, or is hidden in a printed plan and shown in its JSON. So it cannot be told from ${listed(some, "or")}.`,
    };
  }
  if (second) return { kind: "ambiguous", candidates: candidates.sort((a, b) => (a.importId < b.importId ? -1 : 1)) };
  return found(only.importId, `${isStale ? "The stored ID is stale. " : ""}GET ${path} lists one object${key}.`);
}

/** What helps a person to tell candidates apart, and can hold no secret. */
function summarise(item: JsonObject): string {
  const dates = {
    created: item.created_on ?? item.created_at,
    changed: item.modified_on ?? item.updated_at ?? item.last_updated,
  };
  const parts = Object.entries(dates).flatMap(([label, value]) => (textOf(value) ? [`${label} ${textOf(value)}`] : []));
  return oneLine([textOf(item.name), ...parts].filter(Boolean).join(", "));
}
