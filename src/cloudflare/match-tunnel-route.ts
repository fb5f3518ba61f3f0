import { type JsonObject, textOf } from "../base/json.js";
import type { Lookup, Matches } from "../pack/lookup.js";
import type { Search } from "../playbook-schema/api-schema.js";
import { isUnknown, matchKeys } from "../resolvers/match-keys.js";
import { collectionPath } from "../resolvers/reader.js";

/** A route that names no virtual network is in the default one, whose ID the API fills in. */
export async function matchTunnelRoute(
  { wanted, reader, playbook, parts }: Lookup,
  items: readonly JsonObject[],
  search: Search,
): Promise<Matches | undefined> {
  if (textOf(wanted.attributes.virtual_network_id) || isUnknown(wanted, "virtual_network_id"))
    return matchKeys(wanted, items, search);
  const matches = matchKeys(wanted, items, { ...search, keys: [["network"]] });
  const { api } = playbook.forType("cloudflare_zero_trust_tunnel_cloudflared_virtual_network");
  const path = api && collectionPath(api, parts);
  if (!api || !path || !matches?.items.some((route) => route.virtual_network_id)) return matches;
  const defaults = (await reader.collection(api, path))
    .filter((network) => network.is_default_network)
    .map(({ id }) => id);
  const inDefault = matches.items.filter(({ virtual_network_id: id }) => !id || defaults.includes(id));
  return { items: inDefault, fields: ["network", "the default virtual network"] };
}
