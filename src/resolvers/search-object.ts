import type { JsonObject } from "../base/json.js";
import type { ObjectLookup, SearchMatches } from "../pack/lookup.js";
import type { SearchPlaybook } from "../playbook-schema/api-schema.js";
import { matchKeys, narrowMatches } from "./match-keys.js";
import { idOf } from "./reader.js";

/**
 * Returns the items of a collection that fit the wanted object's natural key, reduced to as few as possible. Returns
 * undefined if the object has no values to search by.
 */
export async function searchObject(
  lookup: ObjectLookup,
  items: readonly JsonObject[],
  search: SearchPlaybook,
): Promise<SearchMatches | undefined> {
  const { objectToFind } = lookup;
  let matches = await findMatches(lookup, items, search);
  if (!matches || matches.unknown) return matches;
  if (search.foreignItems) matches = { ...matches, items: await keepItemsInScope(lookup, matches.items, search) };

  // Another resource can break a tie: of several equal monitors, the one whose ID a pool holds is the right one.
  if (matches.items.length > 1) {
    const referencedItems = matches.items.filter((item) => objectToFind.hints?.includes(idOf(item, search)));
    if (referencedItems.length === 1) {
      return { items: referencedItems, fields: [...matches.fields, "the ID that a resource which uses it holds"] };
    }
  }
  return narrowMatches(objectToFind, matches, search);
}

/** Matches by the pack's own logic if the playbook names a `matcher`, and otherwise by the playbook's keys. */
async function findMatches(
  lookup: ObjectLookup,
  items: readonly JsonObject[],
  search: SearchPlaybook,
): Promise<SearchMatches | undefined> {
  const matcher = search.matcher === undefined ? undefined : lookup.matchers[search.matcher];
  return matcher ? matcher(lookup, items, search) : matchKeys(lookup.objectToFind, items, search);
}

/**
 * Returns the items that can be fetched in the wanted object's zone or account. Some lists, such as that of rulesets,
 * also hold the objects of other scopes.
 */
async function keepItemsInScope(
  lookup: ObjectLookup,
  items: readonly JsonObject[],
  search: SearchPlaybook,
): Promise<JsonObject[]> {
  const { api, parts, searchedPart: idPart, reader } = lookup;
  const fetched = await Promise.all(
    items.map((item) => reader.object(api, { ...parts, [idPart]: idOf(item, search) })),
  );
  return items.filter((_, index) => fetched[index]);
}
