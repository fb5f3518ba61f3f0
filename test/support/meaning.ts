import { cloudflare } from "../../src/cloudflare/pack.js";

const STAMPS = ["modified_on", "modified", "updated_at", "last_updated", "version", "warp-routing"];

/** The defaults of the API and of cloudflared that only one of the two releases writes out. */
const DEFAULTS = {
  access_token_lifetime: "5m",
  app_launcher_visible: true,
  connectTimeout: 30,
  field_delimiter: ",",
  flatten_cname: true,
  identity_update_behavior: "no_action",
  keepAliveConnections: 100,
  keepAliveTimeout: 90,
  output_type: "ndjson",
  proxyAddress: "127.0.0.1",
  record_prefix: "{",
  record_suffix: "}\n",
  routing: "dns",
  sample_rate: 1,
  source: "api",
  tcpKeepAlive: 30,
  tlsTimeout: 10,
};

/** What the objects of a store mean: without the marks that every write moves on, and with "not set" spelled one way. */
export function meaningOf(value) {
  if (Array.isArray(value)) return value.map(meaningOf);
  if (typeof value !== "object" || value === null) return value;
  // A ruleset's rule that has no `ref` of its own gets a new ID from every write of v5's.
  if (value.ref !== undefined && value.ref === value.id) return meaningOf({ ...value, id: null, ref: undefined });
  if (Array.isArray(value.list) && Object.keys(value).length === 1) return value.list;
  if (value.query_string?.exclude === "*") return meaningOf({ ...value, query_string: { exclude: { all: true } } });
  if (/^[^/]+$/.test(value.source_url ?? "")) return meaningOf({ ...value, source_url: `${value.source_url}/` });
  if (value.idp_public_cert)
    return meaningOf({ ...value, idp_public_cert: null, idp_public_certs: [value.idp_public_cert] });
  if (value["request.ip"]) return meaningOf({ request_ip: value["request.ip"] });
  const isSet = (item) => (typeof item === "object" && item !== null ? Object.keys(item).length > 0 : Boolean(item));
  const members = Object.entries(value).filter(([name, item]) => !STAMPS.includes(name) && item !== DEFAULTS[name]);
  return Object.fromEntries(members.map(([name, item]) => [name, meaningOf(item)]).filter(([, item]) => isSet(item)));
}

/** v4 kept these lists in sets, whose order follows from a hash. */
const UNORDERED = [
  ...["include", "exclude", "require", "items", "actions", "bindings"],
  ...Object.values(cloudflare.releases.catalog("4.52.5").types).flatMap(({ sets }) =>
    sets.map((one) => one.split(".").at(-1)),
  ),
];

export function inOneOrder(value, name) {
  if (typeof value !== "object" || value === null) return value;
  if (!Array.isArray(value))
    return Object.fromEntries(
      Object.entries(value)
        .sort()
        .map(([key, item]) => [key, inOneOrder(item, key)]),
    );
  const items = value.map((item) => inOneOrder(item));
  return UNORDERED.includes(name) || items[0]?.permission_groups
    ? items.sort((a, b) => JSON.stringify(a).localeCompare(JSON.stringify(b)))
    : items;
}
