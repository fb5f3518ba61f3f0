import { hash, membersOf, nameOf, parentOf } from "./store.js";

// What the API makes of an object that it is sent. The fields and defaults follow its recorded replies.
//
//   at         the end of the object's path, with * for an ID or a name
//   defaults   what fills in for a field that a POST or PUT leaves out
//   stamps     the names of the times of its creation and its last change
//   own        the fields that only the API sets; they outlast a PUT
//   finish     whatever else the API does to it
//   namedBy    the field that ends its path, where that is not a new ID
//   always     it exists before anything is written
const ON = ["created_on", "modified_on"];
const AT = ["created_at", "updated_at"];
const MODIFIED = [undefined, "modified_on"];

const without = (object, ...names) =>
  Object.fromEntries(Object.entries(object).filter(([name]) => !names.includes(name)));
const setting = (at, value) => ({
  at,
  always: true,
  stamps: MODIFIED,
  defaults: { value },
  own: (id) => ({ id, editable: true }),
});
const accessRules = { exclude: [], require: [] };

const SHAPES = [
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
    finish: (zone) => ({ account: zone.organization, ...without(zone, "jump_start", "organization") }),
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
      version: String(Number(old?.version ?? 0) + 1),
      rules: ruleset.rules?.map((rule) => {
        const id = rule.id || old?.rules?.find(({ ref }) => ref === rule.ref)?.id || hash(ruleset.id, rule);
        return { enabled: true, ...rule, id, ref: rule.ref || id, version: "1" };
      }),
    }),
  },
  { at: "pagerules/*", stamps: ON, defaults: { priority: 1, status: "disabled" } },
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
      method: "GET",
      path: "/",
      probe_zone: "",
      retries: 2,
      timeout: 5,
      type: "http",
    },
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
  { at: "rules/lists/*", stamps: ON, own: () => ({ num_items: 0, num_referencing_filters: 0 }) },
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
    at: "regional_hostnames/*",
    namedBy: "hostname",
    stamps: ["created_on"],
    finish: (hostname) => without(hostname, "id"),
  },
  { at: "web3/hostnames/*", stamps: ON, defaults: { dnslink: "" }, own: () => ({ status: "active" }) },
  { at: "email/routing/rules/catch_all", always: true, own: () => ({ tag: hash("catch_all"), id: hash("catch_all") }) },
  { at: "email/routing/rules/*", defaults: { enabled: true, priority: 0 }, own: (id) => ({ tag: id }) },
  {
    at: "logpush/jobs/*",
    stamps: ["time_created"],
    defaults: { enabled: false, frequency: "high", kind: "" },
    own: (id) => ({ id: Number(id), error_message: null, last_complete: null, last_error: null }),
    finish: (job) => without(job, "ownership_challenge"),
  },
  {
    at: "alerting/v3/policies/*",
    stamps: ["created", "modified"],
    defaults: { enabled: true, filters: {} },
    own: () => ({ conditions: {} }),
  },
  {
    at: "destinations/webhooks/*",
    stamps: ["created_at"],
    own: () => ({ type: "generic", last_failure: null, last_success: null }),
    finish: (webhook) => without(webhook, "secret"),
  },
  {
    at: "challenges/widgets/*",
    stamps: ON,
    defaults: {
      bot_fight_mode: false,
      clearance_level: "no_clearance",
      ephemeral_id: false,
      offlabel: false,
      region: "world",
    },
    own: (id) => ({ sitekey: id, secret: `not-a-secret-${id}` }),
    finish: (widget) => without(widget, "id"),
  },
  {
    at: "r2/buckets/*",
    namedBy: "name",
    stamps: ["creation_date"],
    own: () => ({ location: "ENAM", storage_class: "Standard", jurisdiction: "default" }),
    finish: (bucket) => without(bucket, "id", "locationHint"),
  },
  {
    at: "queues/*",
    stamps: ON,
    defaults: { settings: { delivery_delay: 0, message_retention_period: 345600 } },
    own: (id) => ({ queue_id: id, consumers: [], consumers_total_count: 0, producers: [], producers_total_count: 0 }),
  },
  {
    at: "d1/database/*",
    stamps: ["created_at"],
    defaults: { read_replication: { mode: "disabled" } },
    own: (id) => ({ uuid: id, file_size: 12288, num_tables: 0, version: "production" }),
    finish: (database, { old }) => ({ name: old?.name, ...without(database, "id") }),
  },
  { at: "kv/namespaces/*", own: () => ({ supports_url_encoding: true }) },
  { at: "workers/domains/*", defaults: { environment: "production" } },
  {
    at: "access/apps/*",
    stamps: AT,
    defaults: {
      allowed_idps: [],
      app_launcher_visible: true,
      auto_redirect_to_identity: false,
      enable_binding_cookie: false,
      http_only_cookie_attribute: true,
      options_preflight_bypass: false,
      policies: [],
      session_duration: "24h",
      tags: [],
    },
    own: (id) => ({ uid: id, aud: hash(id, 1) + hash(id, 2) }),
    finish: finishApplication,
  },
  { at: "access/apps/*/policies/*", stamps: AT, defaults: accessRules, own: (id) => ({ uid: id, reusable: false }) },
  {
    at: "access/policies/*",
    stamps: AT,
    defaults: { ...accessRules, session_duration: "24h" },
    own: (id) => ({ uid: id, reusable: true, app_count: 0 }),
  },
  { at: "access/groups/*", stamps: AT, defaults: accessRules, own: (id) => ({ uid: id }) },
  {
    at: "access/tags/*",
    namedBy: "name",
    stamps: AT,
    own: () => ({ app_count: 0 }),
    finish: (tag) => without(tag, "id"),
  },
  {
    at: "access/service_tokens/*",
    stamps: AT,
    defaults: { duration: "8760h" },
    own: (id) => ({ client_id: `${hash(id)}.access`, expires_at: "2099-01-01T00:00:00Z" }),
    shownOnce: (id) => ({ client_secret: `not-a-secret-${hash(id, "secret")}` }),
  },
  {
    at: "access/identity_providers/*",
    own: (id) => ({ uid: id, version: hash(id) }),
    finish: (provider) => ({
      ...provider,
      config: {
        ...without(provider.config ?? {}, "client_secret"),
        redirect_url: "https://example.cloudflareaccess.com/cdn-cgi/access/callback",
      },
    }),
  },
  {
    at: "gateway/rules/*",
    stamps: AT,
    defaults: { device_posture: "", enabled: false, identity: "", traffic: "" },
    own: () => ({ deleted_at: null }),
    finish: (rule, { old }) => ({
      ...rule,
      version: (old?.version ?? 0) + 1,
      rule_settings: {
        block_page_enabled: false,
        block_reason: "",
        insecure_disable_dnssec_validation: false,
        ip_categories: false,
        ip_indicator_feeds: false,
        override_host: "",
        ...rule.rule_settings,
      },
    }),
  },
  { at: "gateway/lists/*", stamps: AT, finish: (list) => ({ ...list, count: list.items?.length ?? 0 }) },
  {
    at: "gateway/locations/*",
    stamps: AT,
    defaults: {
      anonymized_logs_enabled: false,
      client_default: false,
      dns_destination_ips_id: "0e4a32c6-6fb8-4858-9296-98f51631e8e6",
      ecs_support: false,
      networks: [],
    },
    own: (id) => ({
      doh_subdomain: id.slice(0, 8),
      ip: "2001:db8::54",
      ipv4_destination: "192.0.2.53",
      ipv4_destination_backup: "192.0.2.54",
    }),
  },
  { at: "gateway/proxy_endpoints/*", stamps: AT, own: (id) => ({ subdomain: id.slice(0, 8) }) },
  {
    at: "devices/policy/*",
    defaults: {
      allow_mode_switch: false,
      allow_updates: false,
      allowed_to_leave: true,
      auto_connect: 0,
      captive_portal: 180,
      disable_auto_fallback: false,
      enabled: true,
      exclude_office_ips: false,
      register_interface_ip_with_dns: true,
      sccm_vpn_boundary_support: false,
      service_mode_v2: { mode: "warp" },
      support_url: "",
      switch_locked: false,
      tunnel_protocol: "",
    },
    own: (id) => ({ policy_id: id, default: false, gateway_unique_id: hash("gateway") }),
    finish: (profile) => without(profile, "id"),
  },
  { at: "devices/networks/*", own: (id) => ({ network_id: id }), finish: (network) => without(network, "id") },
  {
    at: "cfd_tunnel/*/configurations",
    always: true,
    stamps: ["created_at"],
    finish: ({ config, created_at }, { path, old }) => ({
      config,
      created_at,
      source: "cloudflare",
      tunnel_id: nameOf(parentOf(path)),
      version: (old?.version ?? 0) + 1,
    }),
  },
  {
    at: "cfd_tunnel/*",
    stamps: ["created_at"],
    own: () => ({ connections: [], deleted_at: null, metadata: {}, status: "inactive", tun_type: "cfd_tunnel" }),
    // The secret is accepted, and never shown again.
    finish: (tunnel, { path }) => ({
      ...without(tunnel, "tunnel_secret"),
      account_tag: path.split("/")[2],
      remote_config: tunnel.config_src === "cloudflare",
    }),
  },
  {
    at: "teamnet/routes/*",
    stamps: ["created_at"],
    defaults: { comment: "" },
    own: () => ({ deleted_at: null, tun_type: "cfd_tunnel" }),
  },
  {
    at: "teamnet/virtual_networks/*",
    stamps: ["created_at"],
    defaults: { comment: "" },
    own: () => ({ deleted_at: null }),
    finish: (network) => ({
      ...without(network, "is_default"),
      is_default_network: Boolean(network.is_default_network || network.is_default),
    }),
  },
  setting("argo/(smart_routing|tiered_caching)", "off"),
  setting("cache/(tiered_cache_smart_topology_enable|regional_tiered_cache)", "off"),
  { at: "url_normalization", always: true, defaults: { type: "cloudflare", scope: "incoming" } },
  { at: "managed_headers", always: true, defaults: { managed_request_headers: [], managed_response_headers: [] } },
  {
    at: "bot_management",
    always: true,
    defaults: { ai_bots_protection: "disabled", enable_js: false, fight_mode: false },
    own: () => ({ using_latest_model: true }),
  },
  { at: "(acm/total_tls|leaked-credential-checks)", always: true, defaults: { enabled: false } },
  { at: "ssl/universal/settings", always: true, defaults: { enabled: true } },
  { at: "logs/control/retention/flag", always: true, defaults: { flag: false } },
  { at: "api_gateway/configuration", always: true, defaults: { auth_id_characteristics: [] } },
].map((shape) => ({ ...shape, pattern: new RegExp(`${shape.at.replace(/^(?!\^)/, "/").replaceAll("*", "[^/]+")}$`) }));

export const shapeAt = (path) => SHAPES.find(({ pattern }) => pattern.test(path)) ?? {};

function finishRecord(record, { zone }) {
  const given = record.name === "@" ? zone.name : record.name;
  const name = `.${given}`.endsWith(`.${zone.name}`) ? given : `${given}.${zone.name}`;
  const { data } = record;
  const fromData = {
    CAA: () => `${data.flags ?? 0} ${data.tag} "${data.value}"`,
    SRV: () => `${data.weight} ${data.port} ${data.target}`,
  };
  const content = (data && fromData[record.type]?.()) ?? record.content;
  return {
    ...record,
    name,
    content,
    priority: record.type === "SRV" ? data?.priority : record.priority,
    ttl: record.ttl || 1,
    proxiable: ["A", "AAAA", "CNAME"].includes(record.type),
    meta: {},
  };
}

/** A request names a policy by its ID or writes it inline. The reply spells each out, and those left out are detached. */
function finishApplication(application, { store, path, old }) {
  const known = [...(old?.policies ?? []), ...membersOf(store, `${path.replace(/apps\/[^/]+$/, "policies")}`)];
  const policies = application.policies.map((given, index) => {
    const policy = typeof given === "string" ? { id: given } : given;
    const isReference = policy.id && !policy.decision;
    const id =
      policy.id ?? known.find(({ name, reusable }) => !reusable && name === policy.name)?.id ?? hash(path, policy);
    const stored = known.find((other) => other.id === id);
    const base = isReference ? stored : { ...accessRules, uid: id, reusable: false, created_at: stored?.created_at };
    return { ...base, precedence: index + 1, ...policy, id };
  });
  const { domain } = application;
  const addresses = domain && { self_hosted_domains: [domain], destinations: [{ type: "public", uri: domain }] };
  return { ...addresses, ...application, policies };
}
