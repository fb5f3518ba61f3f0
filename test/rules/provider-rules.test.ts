import { readFileSync } from "node:fs";
import { describe, expect, test } from "vitest";
import { analyse, parseState } from "../../src/index.js";
import { fixture } from "../support/files.js";
import { ACCOUNT, entry, like, rowFor, ZONE } from "../support/states.js";

const EARLY = { to: "5.8.4" };

describe("decode-failure", () => {
  test.each([
    ["cloudflare_zero_trust_gateway_policy.gambling", ["rule_settings: expected object, got array"]],
    ["cloudflare_load_balancer_monitor.default", ["header: expected object, got array"]],
    ["cloudflare_zone.main", ["plan: expected object, got string"]],
    [
      "cloudflare_load_balancer_pool.default",
      ["load_shedding: expected", "origin_steering: expected", "origins[0].header: expected"],
    ],
  ])("names every failing path of %s", async (label, paths) => {
    const row = await rowFor(like(label), EARLY);
    expect(row).toMatchObject({ action: "reimport", to: [label] });
    expect(paths.filter((path) => !row.text.includes(path))).toEqual([]);
  });

  test("a null in that place decodes, and so does the list where an upgrader reads v4", async () => {
    expect(await rowFor(like("cloudflare_load_balancer_monitor.default", { header: null }), EARLY)).toMatchObject({
      action: "keep",
      rules: [],
    });
    expect(await rowFor(like("cloudflare_load_balancer_monitor.default"))).toMatchObject({ action: "keep", rules: [] });
  });

  test("a v4 ruleset at schema version 0 is patched, and at 1 kept", async () => {
    expect(await rowFor(like("cloudflare_ruleset.waf", {}, { schema_version: 0 }))).toMatchObject({
      action: "patch",
      rules: ["decode-failure", "old-release"],
    });
    expect(await rowFor(like("cloudflare_ruleset.waf"))).toMatchObject({ action: "keep", rules: [] });
  });

  test("a patch that was not confirmed on the release is not offered from the catalog", async () => {
    expect((await rowFor(like("cloudflare_ruleset.waf", {}, { schema_version: 0 }), { to: "5.21.0" })).action).toBe(
      "reimport",
    );
  });

  test("an attribute left over from another release is patched out", async () => {
    const ruleset = structuredClone(like("cloudflare_ruleset.waf"));
    ruleset.attributes.rules[1].action_parameters[0].content_converter = null;
    const row = await rowFor(ruleset);
    expect(row).toMatchObject({
      action: "patch",
      text: expect.stringContaining("content_converter: unsupported attribute"),
    });
  });
});

describe("newer-version", () => {
  test("flags a stored version above the provider's, and not an equal one", async () => {
    expect(await rowFor(like("cloudflare_ruleset.waf"), EARLY)).toMatchObject({
      action: "reimport",
      rules: ["newer-version"],
    });
    expect((await rowFor(like("cloudflare_list.blocked"), EARLY)).rules).toEqual([]);
  });
});

describe("upgrade-refused", () => {
  test("flags a load balancer only where the attribute that its upgrader fails on is set", async () => {
    const withOverrides = (attributes) =>
      like("cloudflare_load_balancer.default", {
        rules: [{ name: "r", overrides: [{ session_affinity_attributes: attributes }] }],
      });
    expect(await rowFor(withOverrides([{ samesite: "Auto" }]))).toMatchObject({
      action: "reimport",
      rules: ["upgrade-refused"],
    });
    expect((await rowFor(withOverrides([]))).action).toBe("keep");
  });

  test("flags a schema version that has no upgrader", async () => {
    const rules = (version) =>
      entry("cloudflare_cloud_connector_rules.a", { zone_id: ZONE, rules: [] }, { schema_version: version });
    expect([(await rowFor(rules(1))).rules, (await rowFor(rules(0))).rules]).toEqual([
      ["upgrade-refused"],
      ["old-release"],
    ]);
  });
});

describe("silent-loss", () => {
  test("early v5 state gets six patches, one of them for the tunnel's secret", async () => {
    const { instances, summary } = await analyse(parseState(readFileSync(fixture("early-v5/5.8.4.tfstate"))));
    expect(summary).toMatchObject({ keep: 31, patch: 6 });
    const lossy = instances.filter(({ findings }) => findings.some(({ rule }) => rule === "silent-loss"));
    expect(lossy).toMatchObject([{ address: "cloudflare_zero_trust_tunnel_cloudflared.office", action: "patch" }]);
  });

  test("a secret that no patch can keep is manual, unless it is not set or only asterisks", async () => {
    const provider = (token) =>
      entry("cloudflare_access_identity_provider.a", {
        id: "i",
        account_id: ACCOUNT,
        name: "n",
        type: "okta",
        config: [{ api_token: token }],
      });
    expect(await rowFor(provider("a-token"))).toMatchObject({
      action: "manual",
      text: expect.stringContaining("config.api_token"),
    });
    expect([(await rowFor(provider(""))).action, (await rowFor(provider("**********"))).action]).toEqual([
      "move",
      "move",
    ]);
    expect(
      (
        await rowFor(provider("a-token"), {
          decisions: { "cloudflare_access_identity_provider.a": { action: "move" } },
        })
      ).action,
    ).toBe("move");
  });

  test("a value that the state marks as sensitive is a secret only where no schema knows better", async () => {
    const marks = (name) => ({ sensitive_attributes: [[{ type: "get_attr", value: name }]] });
    const foreign = like("cloudflare_list.blocked", { signing_key: "s" }, marks("signing_key"));
    expect((await rowFor(foreign, EARLY)).action).toBe("manual");
    expect((await rowFor(like("cloudflare_record.apex", {}, marks("content")), EARLY)).action).toBe("reimport");
  });

  test("a time in v4's own format is patched out where no upgrader rewrites it", async () => {
    const dnssec = (time) => entry("cloudflare_zone_dnssec.a", { id: ZONE, zone_id: ZONE, modified_on: time });
    const old = dnssec("Sat, 01 Mar 2025 12:00:00 +0000");
    const rows = [await rowFor(old, EARLY), await rowFor(old), await rowFor(dnssec("2025-03-01T12:00:00Z"), EARLY)];
    expect(rows.map(({ action }) => action)).toEqual(["patch", "keep", "keep"]);
  });

  test("an accepted widget that would lack its sitekey is patched, where the upgrader does not fill it in", async () => {
    const widget = entry("cloudflare_turnstile_widget.a", {
      id: "0x4AAA",
      account_id: ACCOUNT,
      name: "n",
      mode: "managed",
      domains: ["example.com"],
      offlabel: false,
    });
    expect(await rowFor(widget, EARLY)).toMatchObject({ action: "patch", text: expect.stringContaining("sitekey") });
    expect((await rowFor(widget)).action).toBe("keep");
  });
});
