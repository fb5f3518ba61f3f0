import { hash, keepTunnelSecret, membersOf, nameOf, parentOf } from "../store.js";
import { AT, without } from "./parts.js";

const accessRules = { exclude: [], require: [] };

const LAUNCHER_DESIGN = ["app_launcher_logo_url", "bg_color", "footer_links", "header_bg_color", "landing_page_design"];

const PROFILE = {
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
};

export const ZERO_TRUST = [
  {
    at: "access/apps/*",
    stamps: AT,
    defaults: {
      allowed_idps: [],
      auto_redirect_to_identity: false,
      enable_binding_cookie: false,
      options_preflight_bypass: false,
      policies: [],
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
        // By the specification, only a generic OIDC provider has PKCE.
        ...without(provider.config ?? {}, "client_secret", provider.type === "oidc" ? "" : "pkce_enabled"),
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
    at: "devices/policy",
    always: true,
    defaults: { ...PROFILE, default: true, gateway_unique_id: hash("gateway") },
    own: () => ({ default: true, gateway_unique_id: hash("gateway") }),
    // The recorded default profile has none of these, and its request has no place for them.
    finish: (profile) => without(profile, "name", "description", "match", "precedence"),
  },
  {
    at: "access/organizations",
    always: true,
    stamps: AT,
    own: () => ({ has_migrated_private_apps: true }),
  },
  { at: "access/custom_pages/*", own: (id) => ({ uid: id, app_count: 0 }), finish: (page) => without(page, "id") },
  { at: "access/keys", always: true, defaults: { key_rotation_interval_days: 60 } },
  { at: "gateway/configuration", always: true, stamps: AT, defaults: { settings: {} } },
  { at: "(?:gateway/logging|gateway/audit_ssh_settings|devices/settings|dlp/payload_log)", always: true },
  { at: "zt_risk_scoring/behaviors", always: true, defaults: { behaviors: {} } },
  {
    at: "access/certificates/*",
    stamps: AT,
    own: (id) => ({ fingerprint: hash(id) }),
    finish: (one) => without(one, "certificate"),
  },
  {
    at: "devices/policy/*",
    defaults: PROFILE,
    own: (id) => ({ policy_id: id, default: false, gateway_unique_id: hash("gateway") }),
    finish: (profile) => without(profile, "id"),
  },
  {
    at: "devices/posture/*",
    // By the specification, only a client certificate has locations, and a recorded disk rule has none.
    finish: (rule) => ({
      ...rule,
      input: rule.type === "client_certificate_v2" ? rule.input : rule.input && without(rule.input, "locations"),
    }),
  },
  { at: "devices/networks/*", own: (id) => ({ network_id: id }), finish: (network) => without(network, "id") },
  {
    at: "cfd_tunnel/*/configurations",
    always: true,
    stamps: ["created_at"],
    finish: ({ config, created_at }, { path, old, store }) => ({
      // By the description of the reply, this is on where the tunnel has a route.
      config: { ...config, "warp-routing": { enabled: hasRoute(store, nameOf(parentOf(path))) } },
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
    finish: (tunnel, { path, store }) => {
      keepTunnelSecret(store, path, tunnel.tunnel_secret);
      const known = { account_tag: path.split("/")[2], remote_config: tunnel.config_src === "cloudflare" };
      return { ...without(tunnel, "tunnel_secret"), ...known };
    },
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
];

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
  const { type = "self_hosted", domain, self_hosted_domains: domains, destinations } = application;
  // The SDK has one reply for each type, and these fields are not in all of them.
  const isSelfHosted = ["self_hosted", "ssh", "vnc", "rdp"].includes(type);
  const usual = {
    ...(isSelfHosted && { http_only_cookie_attribute: true }),
    ...((isSelfHosted || ["saas", "bookmark"].includes(type)) && { app_launcher_visible: true }),
    ...(!["bookmark", "infrastructure", "biso"].includes(type) && { session_duration: "24h" }),
  };
  // The two lists are one to the API, and by the specification `destinations` wins.
  const given = destinations?.flatMap(({ uri }) => uri ?? []) ?? domains;
  const uris = given?.length || destinations?.length ? given : domain && [domain];
  const addresses = isSelfHosted &&
    uris && {
      self_hosted_domains: [...new Set(uris)],
      destinations: destinations?.length ? destinations : uris.map((uri) => ({ type: "public", uri })),
    };
  // By the specification only the App Launcher has a design, and recorded applications of other types have none.
  const design = application.type === "app_launcher" ? [] : LAUNCHER_DESIGN;
  return { ...usual, ...without(application, ...design), ...addresses, policies };
}

const hasRoute = (store, tunnel) =>
  Object.values(store).some(({ network, tunnel_id }) => network && tunnel_id === tunnel);
