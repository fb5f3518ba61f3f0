// v5's tunnel has no `tunnel_token`, so `tfmend fix` replaces each reference to it with a data source. That data source
// needs a Write permission, so `fix` tries this function first (`unless: tunnel-token` in the playbook).
import { type JsonObject, textOf } from "../../base/json.js";
import type { ReferenceLogic } from "../../pack/reference-logic.js";

/**
 * A tunnel's token is its account, ID and secret as JSON in Base64. If the token in each of the tunnel's state entries
 * (`stored`) has exactly this form, this returns HCL that builds the token. Otherwise it returns undefined, and the
 * data source is added. TUNNEL is the tunnel's new address (`self`):
 *
 *   cloudflare_tunnel.main.tunnel_token
 *   ->
 *   base64encode(format("{\"a\":%q,\"t\":%q,\"s\":%q}", TUNNEL.account_id, TUNNEL.id, TUNNEL.tunnel_secret))
 */
export const tunnelToken: ReferenceLogic = ({ self, stored }) => {
  if (stored.length === 0 || !stored.every(hasComputableToken)) return undefined;
  const jsonFormat = String.raw`"{\"a\":%q,\"t\":%q,\"s\":%q}"`;
  return {
    hcl: `base64encode(format(${jsonFormat}, ${self}.account_id, ${self}.id, ${self}.tunnel_secret))`,
    // The expression goes into a local value, with this comment above it.
    local: "The tunnel's token, as the API gives it. Reading it from the API would need a Write permission.",
  };
};

function hasComputableToken({ account_id, id, secret, tunnel_token }: JsonObject): boolean {
  const content = JSON.stringify({ a: textOf(account_id), t: textOf(id), s: textOf(secret) });
  return tunnel_token === Buffer.from(content).toString("base64");
}
