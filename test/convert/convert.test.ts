import { readdirSync } from "node:fs";
import { describe, expect, test } from "vitest";
import { converted, V4 } from "../support/converted.js";
import { filesIn, fixture } from "../support/files.js";
import { block, resource, runFix } from "../support/run-fix.js";
import { entry } from "../support/states.js";

const caseFiles = (name) => ({ "versions.tf": V4, ...filesIn(fixture("cases/configs", name)) });

test.each(readdirSync(fixture("cases/configs")))(
  "%s converts with nothing left, and needs no state for it",
  async (name) => {
    const { left, written, warnings } = await runFix(caseFiles(name), []);
    expect([left, warnings.filter((one) => one.includes("ignores it"))]).toEqual(["", []]);
    expect(written["versions.tf"]).toContain('version = "5.22.0"');
    expect(Object.values(written).join("\n")).not.toMatch(/\bdynamic "|From the state/);
  },
);

test.each([
  ["policy-from-variable", "main.tf", "in var.admins :"],
  ["cache-wildcard", "main.tf", "exclude = { all = true }"],
  ["ignored", "main.tf", "ignore_changes = [content]"],
  ["argo-in-module", "site/main.tf", 'resource "cloudflare_argo_tiered_caching"'],
  ["retired-firewall", "main.tf", 'expression = "not ip.geoip.country in {\\"DE\\"}" action = "block"'],
])("%s says what it said", async (name, file, expected) => {
  expect((await runFix(caseFiles(name), [])).words(file)).toContain(expected);
});

describe("a block", () => {
  test.each([
    [
      "of an SRV record repeats its priority",
      resource("cloudflare_record", "a", 'type = "SRV"', "data {", "  priority = var.rank", "}"),
      "priority = var.rank ttl = 1 data = { priority = var.rank port = 0 weight = 0 }",
    ],
    [
      "that lacks what only v5 requires gets it from a data source",
      resource("cloudflare_byo_ip_prefix", "a", "account_id = var.account", "prefix_id = var.prefix"),
      "cidr = data.cloudflare_byo_ip_prefix.byo_ip_prefix_a.cidr",
    ],
    [
      "of routes for the default profile gets that profile",
      resource(
        "cloudflare_split_tunnel",
        "a",
        "account_id = var.account",
        'mode = "exclude"',
        "tunnels {",
        '  host = "a"',
        "}",
      ),
      'resource "cloudflare_zero_trust_device_default_profile" "default" { account_id = var.account exclude = [{ host = "a" }] }',
    ],
    [
      "of routes for a list of profiles goes into each",
      resource("cloudflare_device_settings_policy", "p", "precedence = 1") +
        "locals {\n  profiles = [cloudflare_device_settings_policy.p.id]\n}\n" +
        resource(
          "cloudflare_split_tunnel",
          "a",
          "for_each = toset(local.profiles)",
          "policy_id = each.value",
          "tunnels {",
          '  host = "a"',
          "}",
        ),
      'exclude = [{ host = "a" }]',
    ],
    [
      "of a Worker's secret becomes a binding",
      resource("cloudflare_worker_script", "w", 'name = "w"') +
        resource("cloudflare_worker_secret", "s", 'script_name = "w"', 'name = "KEY"', "secret_text = var.key"),
      'type = "secret_text" name = "KEY" text = var.key',
    ],
    [
      "that tf-migrate's first phase put into comments is converted",
      resource(
        "cloudflare_zone_settings_override",
        "z",
        "zone_id = var.zone",
        "settings {",
        '  ssl = "strict"',
        "}",
      ).replace(/^(?=.)/gm, "# tf-migrate: "),
      'resource "cloudflare_zone_setting" "z_ssl"',
    ],
    [
      "with a wildcard for a hostname says what the API assumed",
      resource("cloudflare_list_item", "a", "hostname {", '  url_hostname = "*.example.com"', "}"),
      "exclude_exact_hostname = true",
    ],
  ])("%s", async (_, main, expected) => {
    const { text, left } = await converted(main);
    expect([left, text]).toEqual(["", expect.stringContaining(expected)]);
  });
});

test("routes that went into a new default profile are not asked for again before it is imported", async () => {
  const routes = { id: "a", account_id: "a", mode: "exclude", tunnels: [{ host: "example.com" }] };
  const state = [entry("cloudflare_split_tunnel.x", routes)];
  const { written } = await runFix(caseFiles("worker-and-routes"), state);
  expect((await runFix(written, state)).left).toBe("");
});

test("the steps after a splat go into its loop", async () => {
  const main =
    resource("cloudflare_zone", "z", "count = 1") +
    block('output "o"', "value = cloudflare_zone.z[*].meta.phishing_detected");
  expect((await converted(main)).text).toMatch(/\[for item in cloudflare_zone\.z\[\*\] : \{.*\}\.phishing_detected\]/);
});

describe("a firewall rule that a state holds", () => {
  const state = [
    entry("cloudflare_filter.abroad", { id: "f", zone_id: "z", expression: "true" }),
    entry("cloudflare_firewall_rule.abroad", { id: "r", zone_id: "z", filter_id: "f", action: "block" }),
  ];
  const deciding = (decision) => ({
    decisions: { "cloudflare_filter.abroad": decision, "cloudflare_firewall_rule.abroad": decision },
  });

  test("waits for a decision", async () => {
    const { left, main } = await runFix(caseFiles("retired-firewall"), state);
    expect([left, main]).toEqual([
      expect.stringContaining("into: cloudflare_ruleset"),
      caseFiles("retired-firewall")["main.tf"],
    ]);
  });

  test("becomes a ruleset only where that was decided", async () => {
    const textAfter = async (decision) => (await runFix(caseFiles("retired-firewall"), state, deciding(decision))).main;
    expect(await textAfter({ action: "forget", into: "cloudflare_ruleset" })).toContain(
      'resource "cloudflare_ruleset" "custom_rules"',
    );
    expect(await textAfter({ action: "forget" })).not.toContain("resource");
  });
});
