import { type JsonObject, textOf } from "../../base/json.js";
import type { ReferenceLogic } from "../../pack/reference-logic.js";

/**
 * Replaces a reference to a tunnel's token, which is its account, ID and secret as JSON in Base64. The data source that
 * reads the token needs a Write permission. So if every token in the state has exactly this form, HCL builds it
 * instead.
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
    local: "The tunnel's token, as the API gives it. Reading it from the API would need a Write permission.",
  };
};

function hasComputableToken({ account_id, id, secret, tunnel_token }: JsonObject): boolean {
  const content = JSON.stringify({ a: textOf(account_id), t: textOf(id), s: textOf(secret) });
  return tunnel_token === Buffer.from(content).toString("base64");
}
