const named = (name, type) => (object) => object.name === name && (!type || object.type === type);
const at = (end) => (_, path) => new RegExp(end).test(path);
const inPhase = (phase) => (object) => object.phase === phase;
const set = (values) => (object) => Object.assign(object, values);
const addRule = (object) => object.rules.push({ id: "0".repeat(32), action: "log", expression: "true", enabled: true });

/**
 * Edits to fixtures/estate/v5 that a team makes on any day: the instance, its file, the text and what replaces it. Then
 * how to find its live object, and what someone sets there that the plan does not show.
 */
export const EVERYDAY_EDITS = [
  ["dns_record.apex", "dns.tf", '"192.0.2.1"', '"192.0.2.2"', named("test.example.com", "A"), set({ tags: ["edge"] })],
  ["dns_record.host[0]", "dns.tf", "= 300", "= 600", named("host0.test.example.com"), set({ proxied: true })],
  ["dns_record.sip", "dns.tf", "weight = 5", "weight = 7", named("_sip._tcp.test.example.com"), set({ ttl: 120 })],
  [
    "dns_record.caa",
    "dns.tf",
    "ca.example.net",
    "other.example.net",
    named("test.example.com", "CAA"),
    set({ ttl: 120 }),
  ],
  ["email_routing_rule.support", "dns.tf", "desk@", "help@", named("Support"), set({ enabled: false })],
  ["ruleset.waf", "security.tf", /.*ip\.src in \$blocked.*\n/, "", inPhase("http_request_firewall_custom"), addRule],
  [
    "ruleset.cache",
    "security.tf",
    "{ cache = false }",
    "{ cache = true }",
    inPhase("http_request_cache_settings"),
    (one) => (one.rules[0].action_parameters.shared_dictionary = { match_pattern: "/*" }),
  ],
  [
    "page_rule.assets",
    "security.tf",
    "edge_cache_ttl = 7200",
    "edge_cache_ttl = 3600",
    (one) => one.actions?.some(({ id }) => id === "edge_cache_ttl"),
    (one) => one.actions.push({ id: "ssl", value: "strict" }),
  ],
  [
    "load_balancer.main",
    "traffic.tf",
    "= 3600",
    "= 7200",
    named("lb.test.example.com"),
    set({ rules: [{ name: "maintenance", condition: "true" }] }),
  ],
  [
    "load_balancer.plain",
    "traffic.tf",
    /name += "tcp\.\S+/,
    '$&\n  description = "TCP"',
    named("tcp.test.example.com"),
    set({ enabled: false }),
  ],
  [
    'load_balancer_pool.region["east"]',
    "traffic.tf",
    "weight = 0.7",
    "weight = 0.5",
    named("east"),
    set({ notification_email: "ops@example.net" }),
  ],
  [
    "load_balancer_monitor.https",
    "traffic.tf",
    '"/healthz"',
    '"/ready"',
    at("/monitors/"),
    set({ follow_redirects: true }),
  ],
  ["healthcheck.database", "traffic.tf", "port = 5432", "port = 5433", named("database"), set({ suspended: true })],
  [
    "spectrum_application.ssh",
    "traffic.tf",
    "192.0.2.22:22",
    "192.0.2.23:22",
    at("/spectrum/"),
    set({ proxy_protocol: "v1" }),
  ],
  ["waiting_room.sale", "traffic.tf", "= 500", "= 900", named("sale"), set({ queue_all: true })],
  [
    "zero_trust_access_policy.staff",
    "access.tf",
    '"8h"',
    '"4h"',
    named("Staff"),
    set({ require: [{ geo: { country_code: "DE" } }] }),
  ],
  [
    'zero_trust_access_group.team["ops"]',
    "access.tf",
    '"DE"',
    '"FR"',
    at("/access/groups/"),
    set({ exclude: [{ ip: { ip: "192.0.2.0/24" } }] }),
  ],
  [
    "zero_trust_access_application.portal",
    "access.tf",
    '"12h"',
    '"6h"',
    named("Portal"),
    set({ eager_redirect_cookie_setting: true }),
  ],
  [
    "zero_trust_gateway_policy.malware",
    "zero-trust.tf",
    "Blocked by policy",
    "Ask the desk",
    named("Block malware"),
    set({ identity: 'identity.email == "a@example.net"' }),
  ],
  [
    "zero_trust_tunnel_cloudflared_config.office",
    "zero-trust.tf",
    "no_tls_verify = true, ",
    "",
    at("/configurations$"),
    (one) => (one.config.originRequest = { ...one.config.originRequest, bastionMode: true }),
  ],
];

/** A create and a destroy, which have nothing to hide. */
export const WHOLE_OBJECTS = [
  [
    "dns.tf",
    /^/,
    'resource "cloudflare_dns_record" "new" {\n  zone_id = local.zone_id\n  name = "new"\n  type = "A"\n  content = "192.0.2.9"\n  ttl = 1\n}\n',
  ],
  ["dns.tf", /count += 2/, "count = 1"],
];
