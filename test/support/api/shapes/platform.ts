import { hash } from "../store.js";
import { ON, setting, without } from "./parts.js";

const DEPLOYMENT = {
  always_use_latest_compatibility_date: false,
  build_image_major_version: 1,
  compatibility_flags: [],
  env_vars: null,
  fail_open: true,
  usage_model: "standard",
};
const BUILD = { build_command: "", destination_dir: "", root_dir: "", web_analytics_tag: "", web_analytics_token: "" };

export const PLATFORM = [
  {
    at: "pages/projects/*",
    namedBy: "name",
    stamps: ["created_on"],
    own: (name) => ({
      id: hash(name),
      canonical_deployment: null,
      latest_deployment: null,
      domains: [`${name}.pages.dev`],
      subdomain: `${name}.pages.dev`,
    }),
    finish: ({ build_config: build, deployment_configs: configs, ...project }) => ({
      ...project,
      build_config: { ...BUILD, ...build },
      deployment_configs: {
        preview: { ...DEPLOYMENT, ...configs?.preview },
        production: { ...DEPLOYMENT, ...configs?.production },
      },
    }),
  },
  {
    at: "pages/projects/*/domains/*",
    namedBy: "name",
    stamps: ["created_on"],
    own: (name) => ({ id: hash(name), domain_id: hash(name), certificate_authority: "google", status: "active" }),
  },
  {
    at: "user/tokens/*",
    stamps: ["issued_on", "modified_on"],
    defaults: { status: "active" },
    shownOnce: (id) => ({ value: `not-a-secret-${id}` }),
  },
  { at: "email/routing/addresses/*", stamps: ["created", "modified"], own: (id) => ({ tag: id, verified: null }) },
  { at: "rum/site_info/*", stamps: ["created"], own: (id) => ({ site_tag: id, site_token: hash(id) }) },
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
    at: "hyperdrive/configs/*",
    // The specification gives this default, and has the origin's secrets as write-only.
    finish: ({ caching, origin, ...config }) => ({
      ...config,
      caching: { disabled: false, ...caching },
      origin: without(origin, "password", "access_client_secret"),
    }),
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
    own: () => ({ storage_class: "Standard", jurisdiction: "default" }),
    finish: (bucket, { old }) => ({
      ...without(bucket, "id", "locationHint"),
      location: old?.location ?? bucket.locationHint?.toUpperCase() ?? "ENAM",
    }),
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
  setting("argo/(smart_routing|tiered_caching)", "off"),
  setting("cache/(tiered_cache_smart_topology_enable|regional_tiered_cache|cache_reserve)", "off"),
  setting("cache/variants", {}),
  { at: "(?:zones|accounts)/*/custom_pages/*", always: true, stamps: ON, own: (id) => ({ id }) },
  { at: "url_normalization", always: true, defaults: { type: "cloudflare", scope: "incoming" } },
  { at: "managed_headers", always: true, defaults: { managed_request_headers: [], managed_response_headers: [] } },
  {
    at: "bot_management",
    always: true,
    defaults: { ai_bots_protection: "disabled", enable_js: false, fight_mode: false, is_robots_txt_managed: false },
    own: () => ({ using_latest_model: true }),
  },
  { at: "(acm/total_tls|leaked-credential-checks)", always: true, defaults: { enabled: false } },
  { at: "ssl/universal/settings", always: true, defaults: { enabled: true } },
  { at: "logs/control/retention/flag", always: true, defaults: { flag: false } },
  { at: "api_gateway/configuration", always: true, defaults: { auth_id_characteristics: [] } },
];
