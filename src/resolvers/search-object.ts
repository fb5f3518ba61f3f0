// Picks the wanted object from a list that the API returned, if its ID is not known. The search starts with the natural
// key, which is the other fields that identify the object, and then breaks ties. For example, Access applications are
// matched by `type` and `domain`. If two match, the one that also has the wanted `name` is taken.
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
  // `unknown` names a field of the key that could not be compared. The matches are then too uncertain to narrow down.
  if (!matches || matches.unknown) return matches;
  if (search.foreignItems) matches = { ...matches, items: await keepItemsInScope(lookup, matches.items, search) };

  // `hints` are the IDs that other state entries hold for this object. Of several equal monitors, the one whose ID a
  // pool holds is the right one.
  if (matches.items.length > 1) {
    const referencedItems = matches.items.filter((item) => objectToFind.hints?.includes(idOf(item, search)));
    if (referencedItems.length === 1) {
      return { items: referencedItems, fields: [...matches.fields, "the ID that a resource which uses it holds"] };
    }
  }
  return narrowMatches(objectToFind, matches, search);
}

/**
 * Matches by the playbook's `keys`, unless the playbook names a `matcher`: a TypeScript function for a type that keys
 * cannot describe, such as `dns-record`.
 */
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
  const { api, parts, searchedPart, reader } = lookup;
  // `parts` has the zone or account. With an item's ID as the searched part, such as `ruleset_id`, it names the item.
  const fetchedObjects = await Promise.all(
    items.map((item) => reader.object(api, { ...parts, [searchedPart]: idOf(item, search) })),
  );
  return items.filter((_, index) => fetchedObjects[index]);
}
