import { type JsonObject, textOf } from "../base/json.js";
import type { ObjectLookup, SearchMatches } from "../pack/lookup.js";
import type { SearchPlaybook } from "../playbook-schema/api-schema.js";
import { isAttributeUnknown, matchKeys } from "../resolvers/match-keys.js";
import { collectionPath } from "../resolvers/reader.js";

/**
 * Finds the live object for a tunnel route. A route without a `virtual_network_id` is in the account's default virtual
 * network, and the API fills in that network's ID. So for such a route, the default network is looked up too.
 */
export async function matchTunnelRoute(
  { objectToFind, reader, playbook, parts }: ObjectLookup,
  items: readonly JsonObject[],
  search: SearchPlaybook,
): Promise<SearchMatches | undefined> {
  if (textOf(objectToFind.attributes.virtual_network_id) || isAttributeUnknown(objectToFind, "virtual_network_id"))
    return matchKeys(objectToFind, items, search);

  const sameNetwork = matchKeys(objectToFind, items, { ...search, keys: [["network"]] });
  const { api } = playbook.forType("cloudflare_zero_trust_tunnel_cloudflared_virtual_network");
  const path = api && collectionPath(api, parts);
  if (!api || !path || !sameNetwork?.items.some((route) => route.virtual_network_id)) return sameNetwork;

  const virtualNetworks = await reader.collection(api, path);
  const defaultIds = virtualNetworks.filter((network) => network.is_default_network).map(({ id }) => id);
  const inDefaultNetwork = sameNetwork.items.filter(({ virtual_network_id: id }) => !id || defaultIds.includes(id));
  return { items: inDefaultNetwork, fields: ["network", "the default virtual network"] };
}
