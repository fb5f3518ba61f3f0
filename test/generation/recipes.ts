// What the schema does not say: which arguments go together, and what a resource needs around it.
//
//   set      the values to choose from, for an argument that is then always given
//   always   optional arguments and blocks that are always given
//   never    those that are left out
//   only     for a block, or "" for the resource, the optional parts that it may have
//   isSingle whether v4 or the API takes only one of a block, though the schema allows more
//   optional those of `set` that may be left out too
//   mayBeEmpty blocks that may set nothing
//   oneOf    parts of which exactly one is given
//   distinct arguments that differ between the elements of their block
//   parent   a resource that it belongs to: its type, the argument that names it, and the attribute that is named

const RECORD_DATA = {
  CAA: ["flags", "tag", "value"],
  CERT: ["algorithm", "certificate", "key_tag", "type"],
  DS: ["algorithm", "digest", "digest_type", "key_tag"],
  HTTPS: ["priority", "target", "value"],
  LOC: ["altitude", "lat_degrees", "lat_direction", "long_degrees", "long_direction", "size"],
  SRV: ["name", "port", "priority", "proto", "service", "target", "weight"],
  SSHFP: ["algorithm", "fingerprint", "type"],
  TLSA: ["certificate", "matching_type", "selector", "usage"],
  URI: ["content", "target", "weight"],
};

const PARAMETERS = "rules.action_parameters";
const inParameters = (...names) => names.map((name) => `${PARAMETERS}.${name}`);
const SETTINGS = `automatic_https_rewrites autominify bic disable_apps disable_railgun disable_rum disable_zaraz email_obfuscation
  fonts hotlink_protection mirage opportunistic_encryption polish rocket_loader security_level server_side_excludes ssl sxg`;
const CACHE = `additional_cacheable_ports browser_ttl cache cache_key cache_reserve edge_ttl origin_cache_control
  origin_error_page_passthru read_timeout respect_strong_etags serve_stale`;

/** For each action of a ruleset: a phase, its parameters, and those of them that it needs. */
const ACTIONS = [
  ["block", "http_request_firewall_custom", "response", "response.content response.content_type response.status_code"],
  ["skip", "http_request_firewall_custom", "phases products rules ruleset rulesets", ""],
  ["execute", "http_request_firewall_managed", "id matched_data overrides", "id matched_data.public_key"],
  ["redirect", "http_request_dynamic_redirect", "from_value", "from_value from_value.target_url"],
  ["redirect", "http_request_redirect", "from_list", "from_list from_list.key from_list.name"],
  ["rewrite", "http_request_transform", "uri", "uri uri.path"],
  ["rewrite", "http_request_late_transform", "headers", "headers headers.name"],
  ["route", "http_request_origin", "host_header origin sni", "host_header origin.host sni.value"],
  ["set_config", "http_config_settings", SETTINGS, "bic"],
  ["set_cache_settings", "http_request_cache_settings", CACHE, "cache"],
  ["set_cache_settings", "http_request_cache_settings", "cache_key", "cache_key cache_key.custom_key"],
  ["serve_error", "http_custom_errors", "content content_type status_code", "content content_type"],
  ["log_custom_field", "http_log_custom_fields", "cookie_fields request_fields response_fields", "cookie_fields"],
  ["compress_response", "http_response_compression", "algorithms", "algorithms"],
];
const words = (text) => text.split(/\s+/).filter(Boolean);

function ruleset({ pick, chance }) {
  const [action, phase, parameters, needed] = pick(ACTIONS);
  const isRateLimit = action === "block" && chance(0.5);
  const extras = { block: isRateLimit ? ["ratelimit"] : ["exposed_credential_check"], skip: ["logging"] }[action] ?? [];
  const rateLimit = words("characteristics period requests_per_period").map((name) => `rules.ratelimit.${name}`);
  const overrides = words("rules.id rules.enabled categories.category categories.enabled enabled");
  return {
    set: {
      kind: ["zone"],
      phase: [isRateLimit ? "http_ratelimit" : phase],
      "rules.action": [action],
      [`${PARAMETERS}.headers.operation`]: ["set"],
      [`${PARAMETERS}.edge_ttl.mode`]: ["override_origin"],
      [`${PARAMETERS}.browser_ttl.mode`]: ["override_origin"],
      [`${PARAMETERS}.edge_ttl.default`]: [1, 60],
      [`${PARAMETERS}.browser_ttl.default`]: [1, 60],
      "rules.ratelimit.period": [10, 60],
      "rules.ratelimit.requests_per_period": [1, 100],
    },
    only: { rules: ["action_parameters", "description", "enabled", "ref", ...extras], [PARAMETERS]: words(parameters) },
    always: [
      ...(action === "block" ? [] : [PARAMETERS]),
      ...inParameters(
        ...words(needed),
        "edge_ttl.status_code_ttl.value",
        ...overrides.map((one) => `overrides.${one}`),
      ),
      ...inParameters("edge_ttl.status_code_ttl.status_code_range.from"),
      ...rateLimit,
      "rules.logging.enabled",
      "rules.exposed_credential_check.password_expression",
      "rules.exposed_credential_check.username_expression",
    ],
    never: inParameters("uri.origin", "overrides.rules.action", "overrides.categories.action", "overrides.action"),
    oneOf: [
      ...words("headers uri.path uri.query from_value.target_url").map((at) =>
        inParameters(`${at}.value`, `${at}.expression`),
      ),
      inParameters("edge_ttl.status_code_ttl.status_code", "edge_ttl.status_code_ttl.status_code_range"),
      inParameters("cache_key.custom_key.query_string.include", "cache_key.custom_key.query_string.exclude"),
      inParameters(...words(action === "skip" ? parameters : "")),
    ],
    isSingle: (pattern) => !/(?:^rules|headers|algorithms|categories|\.rules|status_code_ttl)$/.test(pattern),
    distinct: ["rules.ref", ...inParameters("headers.name", "algorithms.name", "overrides.rules.id")],
  };
}

function record({ pick, chance }) {
  if (chance(0.5)) {
    const type = pick(["A", "A", "MX", "TXT"]);
    const never = ["data", ...(type === "A" ? ["priority"] : ["proxied"]), ...(type === "TXT" ? ["priority"] : [])];
    return { set: { type: [type] }, oneOf: [["content", "value"]], never, always: type === "MX" ? ["priority"] : [] };
  }
  const [type, fields] = pick(Object.entries(RECORD_DATA));
  // The API refuses a record that lacks one of these.
  const texts = words("certificate digest fingerprint tag target value").filter((name) => fields.includes(name));
  return {
    set: { type: [type] },
    always: ["data", ...(type === "URI" ? ["priority", "data.content"] : texts.map((name) => `data.${name}`))],
    never: ["content", "value", "proxied", ...(type === "URI" ? ["data.target"] : ["priority"])],
    only: { data: fields },
  };
}

const FOR_EVERY_APPLICATION = `allow_authenticate_via_warp allowed_idps app_launcher_visible auto_redirect_to_identity
  http_only_cookie_attribute enable_binding_cookie logo_url policies session_duration tags`;
const APPLICATIONS = {
  self_hosted: `cors_headers custom_deny_message custom_deny_url custom_non_identity_deny_url custom_pages destinations
    domain_type options_preflight_bypass same_site_cookie_attribute self_hosted_domains service_auth_401_redirect
    skip_interstitial scim_config saas_app type`,
  ssh: "skip_interstitial self_hosted_domains",
  saas: "saas_app scim_config",
  app_launcher: `app_launcher_logo_url bg_color footer_links header_bg_color landing_page_design
    skip_app_launcher_login_page`,
  bookmark: "",
  warp: "",
  infrastructure: "target_criteria",
};

const SWITCHES = ["cors_headers.allow_all_methods", "cors_headers.allow_all_origins"];

function application({ pick }) {
  const type = pick(["self_hosted", "self_hosted", "saas", ...Object.keys(APPLICATIONS)]);
  const needs = { saas: ["saas_app"], infrastructure: ["target_criteria"], app_launcher: [], warp: [] }[type];
  return {
    set: { type: [type], ...Object.fromEntries(SWITCHES.map((name) => [name, [false]])) },
    optional: [...SWITCHES, ...(type === "self_hosted" ? ["type"] : [])],
    always: [
      "name",
      ...(needs ?? ["domain"]),
      ...["footer_links.name", "footer_links.url", "destinations.uri"],
      ...["cors_headers.allowed_methods", "cors_headers.allowed_origins"],
    ],
    // The API takes no reusable policy for an infrastructure application.
    never: type === "infrastructure" ? ["policies"] : [],
    only: { "": words(`${FOR_EVERY_APPLICATION} ${APPLICATIONS[type]}`), destinations: ["type"] },
    distinct: ["target_criteria.target_attributes.name"],
  };
}

/** The API refuses a selector that lacks these. */
const SELECTOR_FIELDS = ["include", "exclude", "require"].flatMap((list) =>
  words(`azure.identity_provider_id github.identity_provider_id github.name okta.identity_provider_id saml.attribute_name
    saml.attribute_value saml.identity_provider_id external_evaluation.evaluate_url external_evaluation.keys_url`).map(
    (field) => `${list}.${field}`,
  ),
);

function policy({ chance }) {
  if (chance(0.4)) return { always: SELECTOR_FIELDS, never: ["application_id", "precedence"], scope: "account_id" };
  return {
    always: SELECTOR_FIELDS,
    set: { precedence: [1, 2, 3] },
    only: { "": ["include", "exclude", "require"] },
    parent: { type: "cloudflare_access_application", link: "application_id", attribute: "id" },
    distinct: ["precedence", "name"],
  };
}

const PROVIDERS = {
  onetimepin: "",
  github: "client_id client_secret",
  azureAD: "client_id client_secret conditional_access_enabled directory_id support_groups claims",
  oidc: "auth_url certs_url claims client_id client_secret email_claim_name pkce_enabled scopes token_url",
  okta: "api_token authorization_server_id client_id client_secret okta_account",
  saml: "attributes email_attribute_name idp_public_cert issuer_url sign_request sso_target_url",
};

const POSTURE = {
  file: "exists path sha256 thumbprint",
  application: "path running sha256",
  disk_encryption: "check_disks require_all",
  firewall: "enabled",
  os_version: "operator os_distro_name version",
  client_certificate_v2: "certificate_id check_private_key cn extended_key_usage locations",
  sentinelone_s2s: "active_threats infected is_active network_status operational_state",
};

function byKind(table, block) {
  return ({ pick }) => {
    const [type, fields] = pick(Object.entries(table));
    return { set: { type: [type] }, only: { [block]: words(fields) } };
  };
}

function listItem({ pick }, prefix) {
  const kind = pick(["ip", "asn", "hostname", "redirect"]);
  const urls = ["example.com", "example.com/a", "example.com/b"];
  return {
    kind,
    set: {
      ...(kind === "asn" && { [`${prefix}asn`]: [64496, 64497] }),
      [`${prefix}redirect.source_url`]: urls,
      [`${prefix}hostname.url_hostname`]: ["a.example.com", "*.example.com"],
    },
    always: [prefix.slice(0, -1), prefix + kind],
    never: ["ip", "asn", "hostname", "redirect"].filter((one) => one !== kind).map((one) => prefix + one),
    isSingle: (pattern) => pattern !== "item",
  };
}

function deviceProfile({ chance }) {
  const isDefault = chance(0.4);
  return isDefault
    ? { set: { default: [true] }, never: ["match", "precedence", "enabled"] }
    : { set: { default: [false], precedence: [1, 5] }, optional: ["default"], always: ["match"] };
}

const PLACES = ["country_pools.country", "pop_pools.pop", "region_pools.region"];
const PAGES = ["preview", "production"].map((name) => `deployment_configs.${name}`);
const BINDINGS = words("analytics_engine d1_database kv_namespace plain_text r2_bucket secret_text service");

/** No two bindings of a Worker may have one name. */
const BINDING_NAMES = [
  ...BINDINGS.map((one) => `${one}_binding.name`),
  "queue_binding.binding",
  "hyperdrive_config_binding.binding",
];

const RECIPES = {
  access_application: application,
  access_group: () => ({ always: SELECTOR_FIELDS }),
  access_identity_provider: byKind(PROVIDERS, "config"),
  access_policy: policy,
  access_keys_configuration: () => ({ always: ["key_rotation_interval_days"] }),
  access_rule: () => ({ set: { "configuration.target": ["ip"], "configuration.value": ["192.0.2.1", "192.0.2.2"] } }),
  access_mutual_tls_certificate: () => ({ always: ["certificate"] }),
  account_member: () => ({ set: { status: ["pending"] }, optional: ["status"] }),
  api_shield: () => ({ always: ["auth_id_characteristics.name", "auth_id_characteristics.type"] }),
  // The test API's certificates never reach the status that v4 would wait for.
  certificate_pack: () => ({ set: { wait_for_active_status: [false] } }),
  custom_hostname: () => ({ set: { wait_for_ssl_pending_validation: [false] }, always: ["ssl"] }),
  device_posture_integration: () => ({ always: ["config", "interval"] }),
  device_posture_rule: byKind(POSTURE, "input"),
  device_settings_policy: deviceProfile,
  dlp_profile: () => ({ set: { type: ["custom"] }, always: ["entry.pattern"], never: ["entry.id"] }),
  email_routing_rule: () => ({ always: words("action matcher enabled priority") }),
  healthcheck: () => ({ distinct: ["header.header"] }),
  list: (random) => {
    const item = listItem(random, "item.value.");
    return { ...item, set: { ...item.set, kind: [item.kind] } };
  },
  list_item: (random) => {
    const item = listItem(random, "");
    const always = [...item.always, "redirect.status_code"];
    return { ...item, always, parent: { type: "cloudflare_list", link: "list_id", attribute: "id", kind: item.kind } };
  },
  load_balancer: () => ({
    distinct: [...PLACES, ...PLACES.map((one) => `rules.overrides.${one}`), "rules.name"],
    isSingle: (pattern) => !/(?:^rules|_pools)$/.test(pattern),
    oneOf: [["rules.overrides", "rules.fixed_response"]],
  }),
  load_balancer_monitor: () => ({ always: ["expected_codes"], distinct: ["header.header"] }),
  load_balancer_pool: () => ({ distinct: ["origins.name"], isSingle: (pattern) => pattern !== "origins" }),
  managed_headers: () => ({ distinct: ["managed_request_headers.id", "managed_response_headers.id"] }),
  notification_policy_webhooks: () => ({ always: ["url"] }),
  page_rule: () => ({
    distinct: ["actions.cache_ttl_by_status.codes"],
    always: ["actions.ssl"],
    never: ["actions.forwarding_url"],
  }),
  pages_project: () => ({
    always: ["source.config", "source.type"],
    distinct: PAGES.map((at) => `${at}.service_binding.name`),
  }),
  rate_limit: () => ({ set: { "action.mode": ["ban", "simulate"] }, always: ["action.timeout"] }),
  record,
  risk_behavior: () => ({ always: ["behavior"], distinct: ["behavior.name"] }),
  ruleset,
  snippet: () => ({ always: ["files", "files.content"], distinct: ["files.name"] }),
  split_tunnel: () => ({
    oneOf: [["tunnels.address", "tunnels.host"]],
    parent: { type: "cloudflare_device_settings_policy", link: "policy_id", attribute: "id", takesOne: true },
  }),
  fallback_domain: () => ({ always: ["domains.suffix"], never: ["policy_id"] }),
  cloud_connector_rules: () => ({ always: ["rules", "rules.parameters"], isSingle: (pattern) => pattern !== "rules" }),
  custom_ssl: () => ({
    always: words("custom_ssl_options custom_ssl_options.certificate custom_ssl_options.private_key"),
  }),
  logpush_job: () => ({ always: ["ownership_challenge"] }),
  // v4 crashes on a reply without the time of a custom certificate.
  teams_account: () => ({ never: ["custom_certificate"], set: { activity_log_enabled: [true] } }),
  snippet_rules: () => ({ always: ["rules"] }),
  spectrum_application: () => ({
    oneOf: [["origin_port", "origin_port_range"]],
    always: ["origin_dns"],
    never: ["origin_direct"],
  }),
  teams_location: () => ({ always: ["endpoints", ...words("doh dot ipv4 ipv6").map((name) => `endpoints.${name}`)] }),
  web_analytics_site: () => ({ oneOf: [["host", "zone_tag"]] }),
  worker_script: ({ chance }) => ({
    set: Object.fromEntries(BINDING_NAMES.map((name, kind) => [name, [`A_${kind}`, `B_${kind}`, `${kind}`]])),
    distinct: BINDING_NAMES,
    // v5 cannot upload a Worker with a placement, which would hide every other difference.
    never: ["dispatch_namespace", ...(chance(0.9) ? ["placement"] : [])],
    isSingle: (pattern) => pattern === "placement",
  }),
  worker_secret: () => ({
    parent: { type: "cloudflare_worker_script", link: "script_name", attribute: "name" },
    distinct: ["name"],
  }),
  zone_cache_variants: () => ({ always: ["avif"] }),
  zone_lockdown: () => ({
    set: { "configurations.target": ["ip"], "configurations.value": ["192.0.2.1", "192.0.2.2"] },
  }),
};

/** What a parent needs besides its scope and its name. */
export const PARENT_ARGUMENTS = {
  cloudflare_access_application: () => ({ domain: "app.example.com" }),
  cloudflare_device_settings_policy: () => ({ description: "profile", match: "any", precedence: 1 }),
  cloudflare_list: ({ kind }) => ({ kind }),
  cloudflare_worker_script: () => ({ content: "script" }),
};

/** The types whose conversion has the most rules get more of the blocks. */
export const WEIGHTS = {
  access_application: 8,
  access_group: 5,
  access_policy: 8,
  device_posture_rule: 3,
  list: 3,
  load_balancer: 6,
  load_balancer_pool: 3,
  page_rule: 5,
  pages_project: 5,
  record: 6,
  ruleset: 14,
  split_tunnel: 3,
  teams_rule: 4,
  tunnel_config: 6,
  worker_script: 4,
  worker_secret: 4,
  zone_settings_override: 5,
};

/** `type` is the first name of a type that has several. */
export function recipeFor(type, random) {
  const recipe = RECIPES[type.replace("cloudflare_", "")]?.(random);
  const nothing = {
    set: {},
    always: [],
    never: [],
    optional: [],
    only: {},
    oneOf: [],
    distinct: [],
    mayBeEmpty: ["exclude", "require"],
  };
  return { ...nothing, isSingle: () => false, ...recipe };
}
