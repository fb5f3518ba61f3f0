// To import a tunnel route, `tfmend plan` must find it among the account's live routes (`matcher: tunnel-route` in the
// playbook). The same `network`, such as 10.0.0.0/16, can have a route in each virtual network.
import { type JsonObject, textOf } from "../base/json.js";
import type { ObjectLookup, SearchMatches } from "../pack/lookup.js";
import type { SearchPlaybook } from "../playbook-schema/api-schema.js";
import { isAttributeUnknown, matchKeys } from "../resolvers/match-keys.js";
import { collectionPath } from "../resolvers/reader.js";

/**
 * Returns the matching live routes. A route without a `virtual_network_id` is in the account's default virtual
 * network, and the API fills in that network's ID. So for such a route, the default network is looked up too.
 */
export async function matchTunnelRoute(
  { objectToFind, reader, playbook, parts }: ObjectLookup,
  items: readonly JsonObject[],
  search: SearchPlaybook,
): Promise<SearchMatches | undefined> {
  // If the route names a virtual network, even by an ID that is not known yet, the playbook's `keys` are enough.
  if (textOf(objectToFind.attributes.virtual_network_id) || isAttributeUnknown(objectToFind, "virtual_network_id"))
    return matchKeys(objectToFind, items, search);

  const withSameCidr = matchKeys(objectToFind, items, { ...search, keys: [["network"]] });
  const { api } = playbook.forType("cloudflare_zero_trust_tunnel_cloudflared_virtual_network");
  const path = api && collectionPath(api, parts);
  // If no matching route has a virtual network, there is nothing to choose between, so the request is saved.
  if (!api || !path || !withSameCidr?.items.some((route) => route.virtual_network_id)) return withSameCidr;

  const virtualNetworks = await reader.collection(api, path);
  const defaultIds = virtualNetworks.filter((network) => network.is_default_network).map(({ id }) => id);
  const inDefaultNetwork = withSameCidr.items.filter(({ virtual_network_id: id }) => !id || defaultIds.includes(id));
  return { items: inDefaultNetwork, fields: ["network", "the default virtual network"] };
}
