import type { JsonObject } from "../base/json.js";
import type { Lookup, Matches } from "../pack/lookup.js";
import type { Search } from "../playbook-schema/api-schema.js";
import { matchKeys, narrow } from "./match-keys.js";
import { idOf } from "./reader.js";

/** The objects of a collection that fit the natural key. */
export async function searchObject(
  lookup: Lookup,
  items: readonly JsonObject[],
  search: Search,
): Promise<Matches | undefined> {
  const { wanted, api, parts, ownPart, reader } = lookup;
  let matches = await match(lookup, items, search);
  if (!matches || matches.unknown) return matches;
  if (search.foreignItems) {
    const own = await Promise.all(
      matches.items.map((item) => reader.object(api, { ...parts, [ownPart]: idOf(item, search) })),
    );
    matches = { ...matches, items: matches.items.filter((_, index) => own[index]) };
  }
  const hinted =
    matches.items.length > 1 ? matches.items.filter((item) => wanted.hints?.includes(idOf(item, search))) : [];
  if (hinted.length === 1)
    return { items: hinted, fields: [...matches.fields, "the ID that a resource which uses it holds"] };
  return narrow(wanted, matches, search);
}

async function match(lookup: Lookup, items: readonly JsonObject[], search: Search): Promise<Matches | undefined> {
  const matcher = search.matcher === undefined ? undefined : lookup.matchers[search.matcher];
  return matcher ? matcher(lookup, items, search) : matchKeys(lookup.wanted, items, search);
}
