import type { ReferenceLogic } from "../../pack/reference-logic.js";

/**
 * v4's `hostname` always ended in the zone's name. v5's `name` does so only after a refresh.
 *
 *   cloudflare_record.app.hostname
 *   ->
 *   "${trimsuffix(cloudflare_dns_record.app.name, ".${ZONE}")}.${ZONE}"
 */
export const hostname: ReferenceLogic = ({ self, given, stored, lookUp }) => {
  const { literal } = given("name") ?? {};
  const isWhole = stored.length > 0 && stored.every((record) => record.hostname === literal);
  if (isWhole) return { hcl: `${self}.name` };

  const zone = lookUp({ type: "cloudflare_zone", by: "zone_id", attribute: "name" });
  if (zone === undefined) return undefined;
  const isOneLabel = typeof literal === "string" && /^[a-z\d_*-]+$/.test(literal);
  const name = isOneLabel ? `${self}.name` : `lower(${self}.name)`;
  const below = `"\${trimsuffix(${name}, ".\${${zone}}")}.\${${zone}}"`;
  return {
    hcl: isOneLabel ? below : `contains(["@", ${zone}], ${name}) ? ${zone} : ${below}`,
    local: "A new record's `name` is as it was written, and gets the zone's name only in a later refresh.",
  };
};
