import { describe, expect, test } from "vitest";
import { change, create, unchanged } from "../support/plans.js";
import { ACCOUNT, entry, like, ZONE } from "../support/states.js";
import { blocked, judge } from "../support/verdicts.js";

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
