// `tfmend fix` calls this for each reference to a DNS record's `hostname`, which v5 lacks
// (`hostname: { logic: hostname }` in the playbook). `self` is the record's new address, and `stored` holds the
// attributes of its state entries.
import type { ReferenceLogic } from "../../pack/reference-logic.js";

/**
 * v4's `hostname` always ended in the zone's name. v5's `name` does so only after a refresh, so the replacement removes
 * that ending if it is there, and adds it again. ZONE is an expression for the zone's name:
 *
 *   cloudflare_record.app.hostname
 *   ->
 *   "${trimsuffix(cloudflare_dns_record.app.name, ".${ZONE}")}.${ZONE}"
 */
export const recordHostname: ReferenceLogic = ({ self, argumentValue, stored, lookUp }) => {
  const configuredName = argumentValue("name")?.literal;
  const isFullNameAlready = stored.length > 0 && stored.every((record) => record.hostname === configuredName);
  if (isFullNameAlready) return { hcl: `${self}.name` };

  // This returns HCL that reads the zone's name, from the zone's own block or from an added data source.
  const zone = lookUp({ type: "cloudflare_zone", by: "zone_id", attribute: "name" });
  if (zone === undefined) return undefined;
  // A name such as "www" is in lower case and cannot be the zone's apex, so it needs no test for either.
  const isOneLabel = typeof configuredName === "string" && /^[a-z\d_*-]+$/.test(configuredName);
  const name = isOneLabel ? `${self}.name` : `lower(${self}.name)`;
  const subdomain = `"\${trimsuffix(${name}, ".\${${zone}}")}.\${${zone}}"`;
  return {
    hcl: isOneLabel ? subdomain : `contains(["@", ${zone}], ${name}) ? ${zone} : ${subdomain}`,
    // The expression goes into a local value, with this comment above it.
    local: "A new record's `name` is as it was written, and gets the zone's name only in a later refresh.",
  };
};
