import { describe, expect, test } from "vitest";
import { block, change, create } from "../support/plans.js";
import { like } from "../support/states.js";
import { judge, update } from "../support/verdicts.js";

const leftOut = (type, before, unknown, after = {}) => update(type, before, after, { after_unknown: unknown });
const levelOf = (planned, more) => judge([planned], [], more).changes[0].level;

describe("a setting that the configuration leaves out", () => {
  test("is blocked where the update is a PUT, with the HCL that keeps it", () => {
    const balancer = {
      random_steering: { default_weight: 0.1, pool_weights: { "a.b": 0 } },
      adaptive_routing: { failover_across_pools: true },
    };
    const { changes } = judge([leftOut("load_balancer", balancer, { random_steering: true, adaptive_routing: true })]);
    expect(changes[0].details.map(({ level, hcl }) => [level, hcl])).toEqual([
      ["blocked", "adaptive_routing = { failover_across_pools = true }"],
      ["blocked", 'random_steering = { default_weight = 0.1, pool_weights = { "a.b" = 0 } }'],
    ]);
    expect(changes[0].reason).toContain("which pool gets a request");
  });

  test.each([
    [
      "the API's default",
      "harmless",
      leftOut(
        "load_balancer",
        { location_strategy: { mode: "pop", prefer_ecs: "proximity" }, ttl: 30 },
        { location_strategy: true, ttl: true },
      ),
    ],
    [
      "nested in a list",
      "blocked",
      leftOut(
        "load_balancer_pool",
        { origins: [{ name: "a", port: 8443 }] },
        { origins: [{ port: true }] },
        { origins: [{ name: "a" }] },
      ),
    ],
    [
      "kept by a PATCH",
      "harmless",
      leftOut(
        "zero_trust_device_custom_profile",
        { dns_search_suffixes: [{ suffix: "corp" }] },
        { dns_search_suffixes: true },
      ),
    ],
    ["only a description", "review", leftOut("load_balancer", { description: "Main" }, { description: true })],
    [
      "worked out from another",
      "harmless",
      leftOut(
        "zero_trust_access_application",
        { domain: "a.example.com", self_hosted_domains: ["a.example.com"] },
        { self_hosted_domains: true },
        { domain: "a.example.com" },
      ),
    ],
    [
      "more than the other gives",
      "blocked",
      leftOut(
        "zero_trust_access_application",
        { domain: "a.example.com", self_hosted_domains: ["a.example.com", "b.example.com"] },
        { self_hosted_domains: true },
        { domain: "a.example.com" },
      ),
    ],
    [
      "of a type that is newer than the catalog",
      "blocked",
      leftOut("not_invented_yet", { mode: "strict" }, { mode: true }),
    ],
    [
      "of another provider",
      "review",
      change("other_thing.a", ["update"], { mode: "strict" }, {}, { after_unknown: { mode: true } }),
    ],
  ])("%s: %s", (_, level, planned) => {
    expect(levelOf(planned)).toBe(level);
  });
});

test.each([
  [
    "false against a default of true",
    "blocked",
    update("zero_trust_access_application", { app_launcher_visible: false }, { app_launcher_visible: null }),
  ],
  [
    "true against a default of true",
    "harmless",
    update("zero_trust_access_application", { app_launcher_visible: null }, { app_launcher_visible: true }),
  ],
  [
    "a weight of 0 in a map",
    "blocked",
    update(
      "load_balancer",
      { random_steering: { pool_weights: { a: 0 } } },
      { random_steering: { pool_weights: null } },
    ),
  ],
  ["an MX priority of 0", "blocked", update("dns_record", { type: "MX", priority: 0 }, { type: "MX", priority: null })],
  [
    "a priority of 0 on another record",
    "harmless",
    update("dns_record", { type: "A", priority: 0 }, { type: "A", priority: null }),
  ],
  [
    "a header that is named like a comment",
    "blocked",
    update("load_balancer_monitor", { header: { description: ["a"] } }, { header: { description: ["b"] } }),
  ],
  ["a comment", "review", update("dns_record", { comment: "a" }, { comment: "b" })],
  [
    "a duration in full",
    "harmless",
    update("zero_trust_access_policy", { session_duration: "8h0m0s" }, { session_duration: "8h" }),
  ],
  [
    "another duration",
    "blocked",
    update("zero_trust_access_policy", { session_duration: "8h0m0s" }, { session_duration: "8m" }),
  ],
  ["another ID", "blocked", update("dns_record", { id: "a" }, { id: "b" })],
  [
    "a secret that leaves the state",
    "blocked",
    update("zero_trust_access_service_token", { client_secret: "s" }, { client_secret: null }),
  ],
  ["a changed value of another provider", "blocked", change("other_thing.a", ["update"], { size: 1 }, { size: 2 })],
])("%s is %s", (_, level, planned) => {
  expect(levelOf(planned)).toBe(level);
});

test("a secret that an import could not bring back may be set again, but only as it was", () => {
  const tunnel = like("cloudflare_tunnel.office");
  const { id, account_id, secret } = tunnel.attributes;
  const setTo = (value) =>
    judge(
      [update("zero_trust_tunnel_cloudflared", { id, account_id }, { id, account_id, tunnel_secret: value })],
      [tunnel],
    );
  expect([setTo(secret).verdict, setTo("another").verdict]).toEqual(["clean", "blocked"]);
});

test("an edit does not hide that its rule moved too", () => {
  const rule = (expression, description) => ({ expression, description, action: "block" });
  const [before, after] = [
    [rule("a", "A"), rule("b", "B"), rule("c", "C")],
    [rule("b", "B"), rule("a", "A2"), rule("c", "C")],
  ];
  expect(levelOf(update("ruleset", { rules: before }, { rules: after }))).toBe("blocked");
});

test("a value from a reference is judged by what happens to its origin", () => {
  const pool = leftOut("load_balancer_pool", { monitor: "m" }, { monitor: true });
  const withOrigin = (origin, attribute) => {
    const resources = [block(pool.address, { monitor: [`${origin.address}.${attribute}`] })];
    const { changes } = judge([pool, origin], [], { configuration: { root_module: { resources } } });
    return changes.find(({ address }) => address === pool.address).level;
  };
  const updated = leftOut("load_balancer_monitor", { id: "m" }, { id: true, modified_on: true });
  const made = create("cloudflare_load_balancer_monitor.a", {});
  expect([withOrigin(updated, "id"), withOrigin(updated, "modified_on"), withOrigin(made, "id")]).toEqual([
    "harmless",
    "review",
    "blocked",
  ]);
});
