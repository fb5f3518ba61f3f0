import { describe, expect, test } from "vitest";
import { collection, connected, success } from "../support/lookups.js";

const outcome = ({ kind, importId }) => importId ?? kind;
const [A, Z] = [{ account_id: "a" }, { zone_id: "z" }];

describe("natural keys", () => {
  test.each([
    [
      "zone",
      "/zones",
      { name: "Example.com", account: { id: "a" } },
      { name: "example.com", account: { id: "a" } },
      { account: { id: "b" } },
      "hit",
    ],
    [
      "ruleset",
      "/accounts/a/rulesets",
      { ...A, kind: "custom", phase: "p", name: "n" },
      {},
      { name: "other" },
      "accounts/a/hit",
    ],
    [
      "ruleset",
      "/zones/z/rulesets",
      { ...Z, kind: "zone", phase: "p", name: "mine" },
      { name: "default" },
      { kind: "managed" },
      "zones/z/hit",
    ],
    ["load_balancer", "/zones/z/load_balancers", { ...Z, name: "lb.example.com" }, {}, { name: "x" }, "z/hit"],
    ["load_balancer_pool", "/accounts/a/load_balancers/pools", { ...A, name: "n" }, {}, { name: "x" }, "a/hit"],
    [
      "load_balancer_monitor",
      "/accounts/a/load_balancers/monitors",
      { ...A, type: "https", path: "/", port: null },
      { port: 0 },
      { port: 8443 },
      "a/hit",
    ],
    [
      "zero_trust_access_application",
      "/accounts/a/access/apps",
      { ...A, type: "self_hosted", domain: "d", name: "n" },
      {},
      { domain: "x" },
      "accounts/a/hit",
    ],
    [
      "zero_trust_access_application",
      "/zones/z/access/apps",
      { ...Z, aud: "u", domain: "d" },
      { domain: "new" },
      { aud: "x", domain: "d" },
      "zones/z/hit",
    ],
    [
      "zero_trust_access_policy",
      "/accounts/a/access/policies",
      { ...A, name: "n", decision: "allow" },
      {},
      { decision: "deny" },
      "a/hit",
    ],
    ["zero_trust_access_group", "/accounts/a/access/groups", { ...A, name: "n" }, {}, { name: "x" }, "accounts/a/hit"],
    [
      "zero_trust_access_service_token",
      "/accounts/a/access/service_tokens",
      { ...A, name: "n", client_id: "c" },
      {},
      { client_id: "x" },
      "accounts/a/hit",
    ],
    [
      "zero_trust_access_identity_provider",
      "/accounts/a/access/identity_providers",
      { ...A, name: "n", type: "okta" },
      {},
      { type: "saml" },
      "accounts/a/hit",
    ],
    [
      "zero_trust_gateway_policy",
      "/accounts/a/gateway/rules",
      { ...A, name: "n", filters: ["dns"] },
      {},
      { read_only: true },
      "a/hit",
    ],
    [
      "zero_trust_gateway_policy",
      "/accounts/a/gateway/rules",
      { ...A, name: "n", filters: ["dns"], precedence: 1 },
      {},
      { precedence: 2 },
      "a/hit",
    ],
    ["zero_trust_list", "/accounts/a/gateway/lists", { ...A, name: "n", type: "IP" }, {}, { type: "URL" }, "a/hit"],
    [
      "zero_trust_dns_location",
      "/accounts/a/gateway/locations",
      { ...A, name: "n", doh_subdomain: "d" },
      {},
      { doh_subdomain: "x" },
      "a/hit",
    ],
    [
      "zero_trust_tunnel_cloudflared",
      "/accounts/a/cfd_tunnel",
      { ...A, name: "n" },
      {},
      { deleted_at: "2025" },
      "a/hit",
    ],
    [
      "zero_trust_tunnel_cloudflared_route",
      "/accounts/a/teamnet/routes",
      { ...A, network: "10.0.0.0/8", virtual_network_id: "v" },
      {},
      { virtual_network_id: "x" },
      "a/hit",
    ],
    [
      "zero_trust_tunnel_cloudflared_virtual_network",
      "/accounts/a/teamnet/virtual_networks",
      { ...A, name: "n" },
      {},
      { deleted_at: "2025" },
      "a/hit",
    ],
    [
      "zero_trust_device_custom_profile",
      "/accounts/a/devices/policy",
      { ...A, name: "n" },
      { policy_id: "own" },
      { policy_id: "x", default: true },
      "a/own",
    ],
    ["workers_custom_domain", "/accounts/a/workers/domains", { ...A, hostname: "h" }, {}, { hostname: "x" }, "a/hit"],
    ["workers_route", "/zones/z/workers/routes", { ...Z, pattern: "p/*" }, {}, { pattern: "x" }, "z/hit"],
    ["workers_kv_namespace", "/accounts/a/storage/kv/namespaces", { ...A, title: "t" }, {}, { title: "x" }, "a/hit"],
    ["list", "/accounts/a/rules/lists", { ...A, name: "n", kind: "ip" }, {}, { kind: "asn" }, "a/hit"],
    [
      "list_item",
      "/accounts/a/rules/lists/l/items",
      { ...A, list_id: "l", redirect: [{ source_url: "s" }] },
      { redirect: { source_url: "s" } },
      { redirect: { source_url: "s/x" } },
      "a/l/hit",
    ],
    [
      "page_rule",
      "/zones/z/pagerules",
      { ...Z, target: "t" },
      { targets: [{ constraint: { value: "t" } }] },
      { targets: [] },
      "z/hit",
    ],
    [
      "notification_policy",
      "/accounts/a/alerting/v3/policies",
      { ...A, name: "n", alert_type: "t" },
      {},
      { alert_type: "x" },
      "a/hit",
    ],
    [
      "logpush_job",
      "/zones/z/logpush/jobs",
      { ...Z, name: "n", dataset: "d", destination_conf: "s3://a" },
      { id: 7 },
      { id: 8, destination_conf: "s3://b" },
      "zones/z/7",
    ],
    ["custom_hostname", "/zones/z/custom_hostnames", { ...Z, hostname: "h" }, {}, { hostname: "x" }, "z/hit"],
  ])(
    "finds a %s in %s with a stale ID, and not its near miss",
    async (type, path, attributes, hitHas, missHas, importId) => {
      const hit = { ...attributes, id: "hit", ...hitHas };
      const { resolve } = await connected(collection(path, [{ ...hit, id: "miss", ...missHas }, hit]));
      expect((await resolve([type, { ...attributes, id: "stale" }])).map(outcome)).toEqual([importId]);
    },
  );

  test("a bucket and a zone setting are fetched by name, the bucket in its jurisdiction", async () => {
    const { api, resolve } = await connected({ "/zones/z": { id: "z" }, "/zones/z/settings/ssl": { id: "ssl" } });
    api.intercept(
      ({ path, headers }) =>
        path.endsWith("/buckets/b") && headers["cf-r2-jurisdiction"] === "eu" && success({ name: "b" }),
    );
    const found = await resolve(
      ["r2_bucket", { ...A, name: "b", jurisdiction: "eu" }],
      ["r2_bucket", { ...A, name: "b" }],
      ["zone_setting", { ...Z, setting_id: "ssl" }],
    );
    expect(found.map(outcome)).toEqual(["a/b/eu", "missing", "z/ssl"]);
  });

  test("an account's ruleset in a zone's list is not the zone's", async () => {
    const custom = { kind: "custom", phase: "p", name: "n" };
    const { api, resolve } = await connected();
    api.intercept(
      ({ path }) =>
        path === "/zones/z/rulesets" &&
        success([
          { ...custom, id: "foreign" },
          { id: "root", kind: "root", phase: "p" },
        ]),
    );
    expect(
      (await resolve(["ruleset", { ...Z, ...custom }], ["ruleset", { ...Z, kind: "zone", phase: "p" }])).map(outcome),
    ).toEqual(["missing", "missing"]);
  });

  test("a name alone finds a SaaS application, but not a self-hosted one", async () => {
    const kinds = ["saas", "self_hosted"];
    const { resolve } = await connected(
      collection(
        "/accounts/a/access/apps",
        kinds.map((type) => ({ id: type, type, name: "n" })),
      ),
    );
    const found = await resolve(...kinds.map((type) => ["zero_trust_access_application", { ...A, type, name: "n" }]));
    expect(found.map(outcome)).toEqual(["accounts/a/saas", "unknown"]);
  });

  test("a route that names no virtual network is the default network's", async () => {
    const routes = ["other", "main"].map((id) => ({ id: `in-${id}`, network: "10.0.0.0/8", virtual_network_id: id }));
    const networks = [{ id: "other" }, { id: "main", is_default_network: true }];
    const { resolve } = await connected({
      ...collection("/accounts/a/teamnet/routes", routes),
      ...collection("/accounts/a/teamnet/virtual_networks", networks),
    });
    expect(
      (await resolve(["zero_trust_tunnel_cloudflared_route", { ...A, id: "10.0.0.0/8", network: "10.0.0.0/8" }])).map(
        outcome,
      ),
    ).toEqual(["a/in-main"]);
  });
});
