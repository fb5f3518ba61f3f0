import { describe, expect, test } from "vitest";
import { block, change, create, unchanged } from "../support/plans.js";
import { ACCOUNT, entry, like, ZONE } from "../support/states.js";
import { judge, update } from "../support/verdicts.js";

const blocked = (address, words) => ({
  verdict: "blocked",
  changes: expect.arrayContaining([
    expect.objectContaining({ address, level: "blocked", reason: expect.stringContaining(words) }),
  ]),
});

describe("blocked", () => {
  test("a destroy, a replacement with its cause, and an error, of any provider", () => {
    expect(judge([change("other_thing.a", ["delete"], {}, null)])).toMatchObject(blocked("other_thing.a", "destroys"));
    expect(
      judge([change("cloudflare_list.a", ["create", "delete"], {}, {}, { replace_paths: [["name"]] })]),
    ).toMatchObject(blocked("cloudflare_list.a", "forced by name"));
    expect(judge([], [], { errored: true }).verdict).toBe("blocked");
  });

  test("a create of what the state held or a forgotten resource covered, but not of something new", () => {
    expect(judge([create("cloudflare_dns_record.apex", {})], [like("cloudflare_record.apex")])).toMatchObject(
      blocked("cloudflare_dns_record.apex", "cloudflare_record.apex"),
    );
    const setting = (zone) =>
      judge(
        [create("cloudflare_zone_setting.any", { zone_id: zone, setting_id: "ssl" })],
        [like("cloudflare_zone_settings_override.this")],
      );
    expect([setting(ZONE).verdict, setting("another").verdict]).toEqual(["blocked", "blocked"]);
    expect(judge([create("cloudflare_dns_record.new", { zone_id: ZONE })]).verdict).toBe("review");
    expect(judge([create("cloudflare_zone_setting.of_new_zone", {}, { zone_id: true })]).verdict).toBe("review");
  });

  test("an original that nothing accounts for, unless it is imported elsewhere or forgotten by decision", () => {
    const apex = like("cloudflare_record.apex");
    expect(judge([], [apex])).toMatchObject(blocked(apex.address, "nothing in the plan accounts"));
    expect(judge([unchanged("module.dns.cloudflare_dns_record.root", apex.attributes)], [apex]).verdict).toBe("clean");
    expect(judge([], [apex], { decided: () => "forget" }).verdict).toBe("clean");
    expect(judge([], [entry("cloudflare_worker_secret.a", { secret_text: "s" })]).verdict).toBe("blocked");
  });

  test("half of a resource that v5 splits", () => {
    const argo = entry("cloudflare_argo.a", { zone_id: ZONE, smart_routing: "on", tiered_caching: "on" });
    const routing = unchanged("cloudflare_argo_smart_routing.a", { zone_id: ZONE }, { from: argo.address });
    expect(judge([routing], [argo])).toMatchObject(blocked(argo.address, "cloudflare_argo_tiered_caching"));
    expect(judge([routing, unchanged("cloudflare_argo_tiered_caching.x", { zone_id: ZONE })], [argo]).verdict).toBe(
      "clean",
    );
  });

  test("a move to the wrong successor", () => {
    const profile = like("cloudflare_device_settings_policy.engineers");
    const wrong = unchanged(
      "cloudflare_zero_trust_device_default_profile.e",
      { account_id: ACCOUNT },
      { from: profile.address },
    );
    expect(judge([wrong], [profile])).toMatchObject(blocked(wrong.address, "custom_profile"));
  });

  test("a secret that is gone, but not one that is renamed or can be read again", () => {
    const tunnel = like("cloudflare_tunnel.office");
    const { id, secret } = tunnel.attributes;
    const after = (value) =>
      judge(
        [
          unchanged("cloudflare_zero_trust_tunnel_cloudflared.office", {
            id,
            account_id: ACCOUNT,
            tunnel_secret: value,
          }),
        ],
        [tunnel],
      );
    expect([after(null).verdict, after(secret).verdict]).toEqual(["blocked", "clean"]);
  });
});

describe("what the diff does not show", () => {
  const [application, policy] = [like("cloudflare_access_application.admin"), like("cloudflare_access_policy.example")];
  const STAFF = {
    name: "Staff",
    decision: "allow",
    include: [{ email_domain: { domain: "example.com" }, everyone: null }],
  };
  const withPolicies = (policies, originals = [application, policy]) => {
    const before = { id: application.attributes.id, account_id: ACCOUNT, policies: null };
    return judge(
      [
        change(
          "cloudflare_zero_trust_access_application.admin",
          ["update"],
          before,
          { ...before, policies },
          { from: application.address },
        ),
      ],
      originals,
    );
  };

  test("an application must keep its policies, inline or by ID, and as they were", () => {
    expect(withPolicies(null)).toMatchObject(blocked("cloudflare_zero_trust_access_application.admin", '"Staff"'));
    const verdicts = [
      [STAFF],
      [{ id: policy.attributes.id }],
      [{ ...STAFF, include: [{ everyone: {} }] }],
      [STAFF, { name: "Backdoor" }],
    ].map((list) => withPolicies(list).verdict);
    expect(verdicts).toEqual(["clean", "clean", "blocked", "blocked"]);
  });

  test("a policy that overtakes another, or loses a requirement, is blocked", () => {
    const deny = like(
      policy.address,
      { id: "deny", name: "Deny", precedence: 2 },
      { address: "cloudflare_access_policy.deny" },
    );
    const inOrder = (staff, other) =>
      withPolicies(
        [
          { ...STAFF, precedence: staff },
          { ...STAFF, name: "Deny", precedence: other },
        ],
        [application, policy, deny],
      ).verdict;
    expect([inOrder(10, 20), inOrder(2, 1)]).toEqual(["clean", "blocked"]);
    expect(
      withPolicies([STAFF], [application, like(policy.address, { approval_required: true })]).changes[0].reason,
    ).toContain("approval_required");
  });

  test("and the reusable ones that it listed", () => {
    const listing = like(application.address, { policies: ["reusable-id"] });
    expect([withPolicies([], [listing]).verdict, withPolicies([{ id: "reusable-id" }], [listing]).verdict]).toEqual([
      "blocked",
      "clean",
    ]);
  });

  test("a profile must keep its routes, in the same mode", () => {
    const originals = [like("cloudflare_device_settings_policy.engineers"), like("cloudflare_split_tunnel.engineers")];
    const before = { id: originals[0].attributes.id.split("/")[1], account_id: ACCOUNT };
    const withRoutes = (routes) =>
      judge(
        [change("cloudflare_zero_trust_device_custom_profile.engineers", ["update"], before, { ...before, ...routes })],
        originals,
      ).verdict;
    const home = [{ address: "192.168.0.0/16" }];
    expect([withRoutes({}), withRoutes({ include: home }), withRoutes({ exclude: home })]).toEqual([
      "blocked",
      "blocked",
      "clean",
    ]);
  });
});

describe("a changed value", () => {
  const [A, B, C] = ["a", "b", "c"].map((name) => ({ description: name, action: "block" }));
  test.each([
    ["a changed value", "blocked", "ttl changes from 1 to 300", update("dns_record", { ttl: 1 }, { ttl: 300 })],
    ["a list that shrinks", "blocked", 'rules loses "b"', update("ruleset", { rules: [A, B, C] }, { rules: [A, C] })],
    [
      "rules in another order",
      "blocked",
      "rules changes its order",
      update("ruleset", { rules: [A, B] }, { rules: [B, A] }),
    ],
    [
      "a rule that is switched on",
      "blocked",
      "rules[0].enabled",
      update("ruleset", { rules: [{ ...A, enabled: false }] }, { rules: [{ ...A, enabled: null }] }),
    ],
    [
      "a false that is an instruction",
      "blocked",
      "cache",
      update(
        "ruleset",
        { rules: [{ action_parameters: { cache: false } }] },
        { rules: [{ action_parameters: { cache: null } }] },
      ),
    ],
    [
      "a selector that is an empty object",
      "blocked",
      "everyone",
      update("zero_trust_access_group", { include: [{ everyone: null }] }, { include: [{ everyone: {} }] }),
    ],
    [
      "a computed value",
      "harmless",
      "computed",
      update("list", { modified_on: "x" }, {}, { after_unknown: { modified_on: true } }),
    ],
    [
      "null against empty values",
      "harmless",
      "empty",
      update("list", { a: "", b: [], c: { d: 0, e: false } }, { a: null, b: null, c: null }),
    ],
    [
      "a known diff",
      "harmless",
      "default",
      update("zero_trust_access_policy", { session_duration: "" }, { session_duration: "24h" }),
    ],
    [
      "the same attribute with another value",
      "blocked",
      "1h",
      update("zero_trust_access_policy", { session_duration: "" }, { session_duration: "1h" }),
    ],
    [
      "quotes around TXT content",
      "harmless",
      "spelled",
      update("dns_record", { type: "TXT", content: '"a" "b"' }, { type: "TXT", content: "ab" }),
    ],
    [
      "origins in another order",
      "harmless",
      "order",
      update("load_balancer_pool", { origins: [A, B] }, { origins: [B, A] }),
    ],
  ])("%s is %s", (_, level, words, planned) => {
    expect(judge([planned]).changes).toMatchObject([{ level, reason: expect.stringContaining(words) }]);
  });

  test("a record's name relative to its zone is the same name", () => {
    const zone = unchanged("cloudflare_zone.z", { id: "z", name: "example.com" });
    const renamed = (name) =>
      judge([zone, update("dns_record", { zone_id: "z", name: "a.b.example.com" }, { zone_id: "z", name })]).verdict;
    expect(["a.b", "a", "@"].map(renamed)).toEqual(["clean", "blocked", "blocked"]);
  });

  test("a value that becomes unknown is blocked where it is the user's own, and not where it is bookkeeping", () => {
    const configuration = {
      root_module: { resources: [block("cloudflare_ruleset.a", { rules: ["other_thing.new.output"] })] },
    };
    const rules = (name) =>
      update(
        "ruleset",
        { rules: [{ [name]: "x" }] },
        { rules: [{}] },
        { after_unknown: { rules: [{ [name]: true }] } },
      );
    expect(["expression", "id"].map((name) => judge([rules(name)], [], { configuration }).verdict)).toEqual([
      "blocked",
      "clean",
    ]);
    const leftOut = update(
      "zero_trust_tunnel_cloudflared_config",
      { config: { ingress: [{ service: "s" }] } },
      {},
      { after_unknown: { config: true } },
    );
    expect(judge([leftOut]).changes[0].reason).toContain("no longer sets it");
  });

  test("a change of precedence says whether the order changes", () => {
    const rule = (name, before, after) =>
      change(
        `cloudflare_zero_trust_gateway_policy.${name}`,
        [before === after ? "no-op" : "update"],
        { precedence: before },
        { precedence: after },
      );
    expect(judge([rule("a", 100726, 100), rule("b", 200526, 200)]).changes[0].reason).toContain("stays the same");
    expect(judge([rule("a", 100726, 100726), rule("b", 200526, 200)]).changes[0].reason).toMatch(
      /order of these resources changes/,
    );
  });

  test("sensitive values are never shown, whether the plan or the playbook marks them", () => {
    const marked = update(
      "dns_record",
      { content: "old-marker", tags: [{ key: "marker" }] },
      { content: "new-marker", tags: [] },
      { before_sensitive: { content: true, tags: [{ key: true }] } },
    );
    const known = update("notification_policy_webhooks", { secret: "old-marker" }, { secret: "new-marker" });
    const result = judge([marked, known]);
    expect(result.changes.map(({ level }) => level)).toEqual(["blocked", "blocked"]);
    expect(JSON.stringify(result)).not.toContain("marker");
  });

  test("an acceptance covers its one change", () => {
    const accepted = [{ address: "cloudflare_dns_record.a", change: "ttl", reason: "agreed" }];
    expect(judge([update("dns_record", { ttl: 1 }, { ttl: 300 })], [], { accepted })).toMatchObject({
      verdict: "clean",
      changes: [{ reason: expect.stringContaining("agreed") }],
    });
    expect(
      judge([update("dns_record", { ttl: 1, proxied: true }, { ttl: 300, proxied: false })], [], { accepted }).verdict,
    ).toBe("blocked");
  });
});
