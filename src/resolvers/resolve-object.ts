import { type JsonObject, textOf } from "../base/json.js";
import { atMost, listed, oneLine } from "../base/words.js";
import { formatImportId, partNames } from "../playbook/import-id.js";
import type { Lookup } from "../playbook/lookup.js";
import { collectionPath, fillPath, idOf } from "./reader.js";
import type { Resolution } from "./resolution.js";
import { searchObject } from "./search-object.js";

const ids = new WeakMap<readonly JsonObject[], Set<string>>();

/**
 * Confirms the stored or pinned ID, and searches by natural key where a stored one is stale or missing. With `listFirst`,
 * many objects share the collection, and one list is cheaper than a request each. Evidence names fields, never values.
 */
export async function resolveObject(lookup: Lookup, listFirst: boolean): Promise<Resolution> {
  const { wanted, api, parts, ownPart, reader } = lookup;
  const storedId = formatImportId(wanted.format, parts);
  const objectPath = fillPath(api.get, parts);
  const path = collectionPath(api, parts);
  const origin = wanted.pinned === undefined ? "its ID" : "the ID pinned in tfmend.yaml";
  const found = (importId: string, evidence: string): Resolution => ({
    kind: "found",
    importId,
    evidence,
    confirmed: true,
  });
  const isListed = async (collection: string): Promise<boolean> => {
    const items = await reader.collection(api, collection);
    const known = ids.get(items) ?? new Set(items.map((item) => idOf(item, api.search)));
    ids.set(items, known);
    return known.has(parts[ownPart] ?? "");
  };

  if (storedId && objectPath) {
    const mayList = path !== undefined && !api.search?.foreignItems;
    if (mayList && listFirst && (await isListed(path))) return found(storedId, `GET ${path} lists ${origin}.`);
    if (await reader.object(api, parts)) return found(storedId, `GET ${objectPath} confirms ${origin}.`);
    if (path && (await isListed(path))) return found(storedId, `GET ${path} lists ${origin}.`);
    if (!path || wanted.pinned !== undefined)
      return { kind: "missing", searched: `GET ${objectPath} finds nothing under ${origin}.` };
  }
  if (!api.search || !path) {
    const { scopes } = lookup.playbook.pack;
    const anyScope = listed(
      Object.keys(scopes)
        .toReversed()
        .map((name) => name.replace(/_id$/, "")),
      "or",
    );
    const lacking = partNames(wanted.format).filter((name) => !parts[name] && (name !== ownPart || !api.search));
    const isOwnId = lacking.length === 1 && lacking[0] === ownPart && !Object.hasOwn(scopes, ownPart);
    const names = listed(lacking.map((name) => (name === "scope" ? anyScope : name)));
    return {
      kind: "unknown",
      reason: isOwnId ? `The playbooks have no natural key to find a ${wanted.type} by.` : `Its ${names} is not known.`,
    };
  }

  const matches = await searchObject(lookup, await reader.collection(api, path), api.search);
  if (!matches)
    return {
      kind: "unknown",
      reason: `${storedId ? "The stored ID is stale, and it" : "It"} has no values to search by.`,
    };
  const candidates = matches.items.map((item) => ({
    importId: formatImportId(wanted.format, { ...parts, [ownPart]: idOf(item, api.search) }) ?? "",
    summary: summarise(item),
  }));
  const [only, second] = candidates;
  const key = matches.fields.length ? ` with its ${listed(matches.fields)}` : "";
  if (!only)
    return {
      kind: "missing",
      searched: `GET ${path} lists nothing${storedId ? " under its ID, and nothing" : ""}${key}.`,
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
  return found(only.importId, `${storedId ? "The stored ID is stale. " : ""}GET ${path} lists one object${key}.`);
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
