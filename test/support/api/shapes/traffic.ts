import { hash } from "../store.js";
import { AT, MODIFIED, ON, only, without } from "./parts.js";

const DNSSEC = { algorithm: "13", digest_algorithm: "SHA256", digest_type: "2", flags: 257, key_tag: 2371 };
const RULESET_SOURCES = { http_request_firewall_custom: "firewall_custom", http_ratelimit: "rate_limit" };

export const TRAFFIC = [
  {
    at: "^/accounts/*",
    stamps: ["created_on"],
    own: () => ({ legacy_flags: { enterprise_zone_quota: { maximum: 30, current: 24, available: 6 } } }),
  },
  { at: "filters/*", defaults: { paused: false } },
  {
    at: "firewall/rules/*",
    stamps: ON,
    defaults: { paused: false },
    finish: (rule, { store, zone }) => ({ ...rule, filter: store[`/zones/${zone.id}/filters/${rule.filter.id}`] }),
  },
  { at: "rate_limits/*", defaults: { disabled: false, login_protect: false } },
  { at: "dnssec", always: true, stamps: MODIFIED, defaults: { status: "disabled" }, own: () => DNSSEC },
  {
    at: "^/zones/*",
    stamps: ON,
    defaults: { paused: false, type: "full", vanity_name_servers: [] },
    own: () => ({
      status: "active",
      development_mode: 0,
      name_servers: ["ada.ns.example.net", "bob.ns.example.net"],
      meta: { page_rule_quota: 100, phishing_detected: false, wildcard_proxiable: false },
      plan: { id: "0feeeeeeeeeeeeeeeeeeeeeeeeeeeeee", name: "Free Website", legacy_id: "free" },
    }),
    finish: (zone) => ({
      ...without(zone, "jump_start", "organization"),
      account: only(zone.account ?? zone.organization ?? {}, ["id"]),
    }),
  },
  {
    at: "dns_records/*",
    stamps: ON,
    defaults: { comment: null, proxied: false, settings: {}, tags: [], ttl: 1 },
    finish: finishRecord,
  },
  {
    at: "rulesets/*",
    stamps: [undefined, "last_updated"],
    defaults: { description: "" },
    finish: (ruleset, { old }) => ({
      ...ruleset,
      source: RULESET_SOURCES[ruleset.phase],
      version: String(Number(old?.version ?? 0) + 1),
      rules: ruleset.rules?.map((rule) => {
        const id = rule.id || old?.rules?.find(({ ref }) => ref === rule.ref)?.id || hash(ruleset.id, rule);
        return { enabled: true, ...rule, id, ref: rule.ref || id, version: "1" };
      }),
    }),
  },
  {
    at: "pagerules/*",
    stamps: ON,
    defaults: { priority: 1, status: "disabled" },
    // Recorded rules list their actions in an order of the API's own.
    finish: (rule) => ({
      ...rule,
      actions: rule.actions
        ?.map(withoutSwitch)
        .map(withBothLists)
        .toSorted((a, b) => b.id.localeCompare(a.id)),
    }),
  },
  {
    at: "load_balancers/pools/*",
    stamps: ON,
    defaults: { check_regions: null, description: "", enabled: true, minimum_origins: 1, notification_email: "" },
    own: () => ({ networks: ["cloudflare"] }),
    finish: (pool) => ({ ...pool, origins: pool.origins?.map((origin) => ({ enabled: true, weight: 1, ...origin })) }),
  },
  {
    at: "load_balancers/monitors/*",
    stamps: ON,
    defaults: {
      allow_insecure: false,
      description: "",
      expected_body: "",
      follow_redirects: false,
      interval: 60,
      path: "/",
      probe_zone: "",
      retries: 2,
      timeout: 5,
      type: "http",
    },
    // By the specification.
    finish: (monitor) => ({ method: monitor.type === "tcp" ? "connection_established" : "GET", ...monitor }),
  },
  {
    at: "^/zones/*/load_balancers/*",
    stamps: ON,
    defaults: {
      adaptive_routing: { failover_across_pools: false },
      description: "",
      enabled: true,
      location_strategy: { mode: "pop", prefer_ecs: "proximity" },
      networks: ["cloudflare"],
      pop_pools: {},
      proxied: false,
      random_steering: { default_weight: 1 },
      region_pools: {},
      session_affinity: "none",
      session_affinity_attributes: {
        drain_duration: 0,
        samesite: "Auto",
        secure: "Auto",
        zero_downtime_failover: "none",
      },
    },
    finish: (balancer, { zone }) => ({
      ...(!balancer.proxied && { ttl: 30 }),
      ...balancer,
      steering_policy: balancer.steering_policy || (Object.keys(balancer.region_pools).length ? "geo" : "off"),
      zone_name: zone.name,
    }),
  },
  {
    at: "healthchecks/*",
    stamps: ON,
    defaults: {
      consecutive_fails: 1,
      consecutive_successes: 1,
      description: "",
      interval: 60,
      retries: 2,
      suspended: false,
      timeout: 5,
    },
    own: () => ({ failure_reason: "", status: "unknown" }),
  },
  {
    at: "rules/lists/*",
    stamps: ON,
    own: () => ({ num_referencing_filters: 0 }),
    // By the specification, an update takes the description alone.
    finish: (list, { old }) => ({ num_items: 0, ...list, ...only(old ?? {}, ["name", "kind", "num_items"]) }),
  },
  {
    at: "^/accounts/*/members/*",
    // A recorded member has its address under `user`, and each role spelled out. The SDK's reply has `email` too.
    finish: ({ email, roles = [], ...member }, { old, path, store }) => ({
      ...member,
      status: old?.status ?? "pending",
      email: old?.email ?? email,
      user: old?.user ?? { email, two_factor_authentication_enabled: false },
      roles: roles.map(
        (role) => store[path.replace(/members.*/, `roles/${role.id ?? role}`)] ?? { id: role.id ?? role },
      ),
    }),
  },
  { at: "rules/lists/*/items/*", stamps: ON },
  {
    at: "access_rules/rules/*",
    stamps: ON,
    defaults: { notes: "" },
    own: () => ({ allowed_modes: ["block", "challenge", "whitelist"] }),
  },
  { at: "firewall/(lockdowns|ua_rules)/*", stamps: ON, defaults: { paused: false } },
  {
    at: "spectrum/apps/*",
    stamps: ON,
    defaults: {
      edge_ips: { connectivity: "all", type: "dynamic" },
      ip_firewall: false,
      proxy_protocol: "off",
      tls: "off",
      traffic_type: "direct",
    },
  },
  { at: "waiting_rooms/settings", always: true, defaults: { search_engine_crawler_bypass: false } },
  {
    at: "waiting_rooms/*",
    stamps: ON,
    defaults: {
      cookie_attributes: { samesite: "auto", secure: "auto" },
      cookie_suffix: "",
      custom_page_html: "",
      default_template_language: "en-US",
      description: "",
      disable_session_renewal: false,
      json_response_enabled: false,
      path: "/",
      queue_all: false,
      queueing_method: "fifo",
      queueing_status_code: 200,
      session_duration: 5,
      suspended: false,
      turnstile_action: "log",
      turnstile_mode: "invisible",
    },
  },
  { at: "custom_hostnames/fallback_origin", always: true, stamps: AT, own: () => ({ status: "active", errors: [] }) },
  {
    at: "custom_hostnames/*",
    stamps: ["created_at"],
    own: () => ({ status: "active" }),
    finish: (hostname) => ({
      ...hostname,
      ssl: {
        bundle_method: "ubiquitous",
        certificate_authority: "google",
        wildcard: false,
        ...hostname.ssl,
        id: hash(hostname.id),
        status: "active",
      },
    }),
  },
  {
    at: "custom_certificates/*",
    stamps: ["uploaded_on", "modified_on"],
    defaults: { bundle_method: "ubiquitous", priority: 0 },
    own: () => ({ hosts: ["example.com"], status: "active", expires_on: "2099-01-01T00:00:00Z" }),
  },
  { at: "(?:origin_tls_client_auth|content-upload-scan)/settings", always: true },
  { at: "(?:keyless_certificates|origin_tls_client_auth|hostnames/certificates)/*", own: () => ({ status: "active" }) },
  { at: "hostnames/settings/*/*", always: true, stamps: AT, own: (hostname) => ({ hostname, status: "active" }) },
  {
    at: "regional_hostnames/*",
    namedBy: "hostname",
    stamps: ["created_on"],
    // The SDK's reply always has it.
    defaults: { routing: "dns" },
    finish: (hostname) => without(hostname, "id"),
  },
  { at: "web3/hostnames/*", stamps: ON, defaults: { dnslink: "" }, own: () => ({ status: "active" }) },
  {
    at: "email/routing",
    always: true,
    stamps: ["created", "modified"],
    defaults: { enabled: false, skip_wizard: false },
    own: () => ({ id: hash("routing"), tag: hash("routing"), status: "ready" }),
  },
  // By the SDK, `source` is "api" where a write leaves it out.
  {
    at: "email/routing/rules/catch_all",
    always: true,
    defaults: { source: "api" },
    own: () => ({ tag: hash("catch_all"), id: hash("catch_all"), priority: 2147483647 }),
  },
  { at: "email/routing/rules/*", defaults: { enabled: true, priority: 0, source: "api" }, own: (id) => ({ tag: id }) },
];

// The specification's `data` for each type of record. Recorded CAA and HTTPS records have these fields and no others.
const DATA_FIELDS = {
  CAA: ["flags", "tag", "value"],
  CERT: ["algorithm", "certificate", "key_tag", "type"],
  DNSKEY: ["algorithm", "flags", "protocol", "public_key"],
  DS: ["algorithm", "digest", "digest_type", "key_tag"],
  HTTPS: ["priority", "target", "value"],
  LOC: [
    "altitude",
    "lat_degrees",
    "lat_direction",
    "lat_minutes",
    "lat_seconds",
    "long_degrees",
    "long_direction",
    "long_minutes",
    "long_seconds",
    "precision_horz",
    "precision_vert",
    "size",
  ],
  NAPTR: ["flags", "order", "preference", "regex", "replacement", "service"],
  SMIMEA: ["certificate", "matching_type", "selector", "usage"],
  SRV: ["port", "priority", "target", "weight"],
  SSHFP: ["algorithm", "fingerprint", "type"],
  SVCB: ["priority", "target", "value"],
  TLSA: ["certificate", "matching_type", "selector", "usage"],
  URI: ["target", "weight"],
};

/** A recorded action that only switches something has no value. */
const withoutSwitch = (action) => (action.value === true ? { id: action.id } : action);

/** A recorded cache key has both lists of its query string. */
function withBothLists(action) {
  const given = action.id === "cache_key_fields" && action.value.query_string;
  return given
    ? { ...action, value: { ...action.value, query_string: { include: [], exclude: [], ...given } } }
    : action;
}

function dataOf({ type, data }) {
  if (!data || !DATA_FIELDS[type]) return undefined;
  const own = only(data, DATA_FIELDS[type]);
  return type === "CAA" || type === "DNSKEY" ? { ...own, flags: Number(own.flags ?? 0) } : own;
}

function finishRecord(record, { zone }) {
  const given = record.name === "@" ? zone.name : record.name;
  const name = `.${given}`.endsWith(`.${zone.name}`) ? given : `${given}.${zone.name}`;
  const data = dataOf(record);
  const fromData = {
    CAA: () => `${data.flags ?? 0} ${data.tag} "${data.value}"`,
    SRV: () => `${data.weight} ${data.port} ${data.target}`,
  };
  const content = (data && fromData[record.type]?.()) ?? record.content;
  return {
    ...record,
    name,
    content,
    data,
    priority: record.type === "SRV" ? data?.priority : record.priority,
    ttl: record.ttl || 1,
    proxiable: ["A", "AAAA", "CNAME"].includes(record.type),
    meta: {},
    zone_name: zone.name,
  };
}
