import { describe, expect, test } from "vitest";
import { cloudflare } from "../../src/cloudflare/pack.js";
import { loadPlaybook } from "../../src/playbook/load-playbook.js";
import { findBlocksToDecide, holdsToTry } from "../../src/questions/about-changes.js";
import { parsePlan } from "../../src/terraform-plan/read-plan.js";
import { TypeFacts } from "../../src/type-facts/type-facts.js";
import { predictReply } from "../../src/verify/dry-run/predict-write.js";
import { change, planJson, unchanged } from "../support/plans.js";
import { ACCOUNT, entry, like, ZONE } from "../support/states.js";
import { judge } from "../support/verdicts.js";

const update = (address, before, changed, more) => change(address, ["update"], before, { ...before, ...changed }, more);
const RECORD = { id: "one", zone_id: ZONE, name: "www.example.com", type: "A", content: "192.0.2.1", ttl: 1 };
const detailOf = ({ changes }) => changes[0].details[0];

test("an update that only marks values as sensitive is no write", () => {
  const marks = { before_sensitive: {}, after_sensitive: { zone_id: true } };
  expect(judge([update("cloudflare_dns_record.www", RECORD, {}, marks)])).toMatchObject({
    writes: [],
    pending: "changes",
  });
  expect(judge([update("cloudflare_dns_record.www", RECORD, { ttl: 60 }, marks)]).writes).toHaveLength(1);
});

describe("drift", () => {
  const drifted = update("cloudflare_dns_record.www", { ...RECORD, content: "203.0.113.66" }, { content: "192.0.2.1" });

  test("is a live value that neither the original state nor the configuration has", () => {
    const { reason, isDrift } = detailOf(judge([drifted], [entry("cloudflare_record.www", RECORD)]));
    expect([isDrift, reason]).toEqual([true, expect.stringContaining("Someone has changed content outside Terraform")]);
    expect(reason).not.toContain("To keep it");
  });

  test("is not a value that the original state had too", () => {
    const original = entry("cloudflare_record.www", { ...RECORD, content: "203.0.113.66" });
    expect(detailOf(judge([drifted], [original])).isDrift).toBeUndefined();
  });

  test("is seen in a list's members, and in a setting that one entry held with others", () => {
    const tagged = update("cloudflare_dns_record.www", { ...RECORD, tags: ["a", "new"] }, { tags: ["a"] });
    expect(detailOf(judge([tagged], [entry("cloudflare_record.www", { ...RECORD, tags: ["a"] })])).isDrift).toBe(true);

    const setting = update(
      "cloudflare_zone_setting.ssl",
      { id: "ssl", zone_id: ZONE, value: "off" },
      { value: "strict" },
    );
    const override = like("cloudflare_zone_settings_override.this", { zone_id: ZONE, settings: [{ ssl: "strict" }] });
    expect(detailOf(judge([setting], [override])).isDrift).toBe(true);
  });
});

test.each([
  ["cloudflare_ruleset", (list) => ({ rules: [{ action_parameters: { products: list } }] }), "clean"],
  ["cloudflare_ruleset", (list) => ({ rules: list.map((expression) => ({ expression })) }), "blocked"],
  ["cloudflare_load_balancer_monitor", (list) => ({ header: { Host: list } }), "clean"],
  ["cloudflare_load_balancer", (list) => ({ country_pools: { DE: list } }), "blocked"],
  ["cloudflare_turnstile_widget", (list) => ({ domains: list }), "clean"],
])("another order in a %s passes only where v4 had a set (%#)", (type, holding, verdict) => {
  const before = { id: "one", ...holding(["bic", "waf"]) };
  expect(judge([update(`${type}.a`, before, holding(["waf", "bic"]))]).verdict).toBe(verdict);
});

test("a cron trigger's schedules, which no refresh reads, are compared in their new form", () => {
  const trigger = { id: "api", account_id: ACCOUNT, script_name: "api" };
  const planned = (cron) =>
    update("cloudflare_workers_cron_trigger.a", { ...trigger, schedules: null }, { schedules: [{ cron }] });
  const original = entry("cloudflare_workers_cron_trigger.a", { ...trigger, schedules: ["0 0 * * *"] });
  expect(["0 0 * * *", "5 0 * * *"].map((cron) => judge([planned(cron)], [original]).verdict)).toEqual([
    "clean",
    "blocked",
  ]);
});

test("a secret of a Pages project that no state held is one for ignore_changes", () => {
  const configs = (variables) => ({ deployment_configs: { production: { env_vars: variables } } });
  const live = { id: "site", ...configs({ OUTSIDE: { type: "secret_text", value: "" } }) };
  const { changes } = judge([update("cloudflare_pages_project.site", live, configs(null))]);
  expect(changes[0].details.map(({ ignore }) => ignore)).toContainEqual([
    "deployment_configs",
    "production",
    "env_vars",
    "OUTSIDE",
  ]);
  expect(changes[0].reason).toMatch(/^The secret OUTSIDE was set outside Terraform[^.]*\.[^.]*\.$/);
});

test("a hold ends a block only while the plan leaves the object unwritten", () => {
  const address = "cloudflare_zero_trust_access_application.a";
  const policy = like("cloudflare_access_policy.example", { application_id: "one" });
  const held = [{ address, ignore: ["policies"], reason: "its duration" }];
  const application = { id: "one", policies: null };
  expect(judge([unchanged(address, application)], [policy]).verdict).toBe("blocked");
  expect(judge([unchanged(address, application)], [policy], { held }).verdict).toBe("clean");
  expect(judge([update(address, application, { tags: [] })], [policy], { held }).verdict).toBe("blocked");
});

test("the narrowest hold names a key of a map, and never an index of a list", async () => {
  const playbook = await loadPlaybook(cloudflare);
  const narrowest = (type, before, changed) => {
    const planned = update(`${type}.a`, before, changed);
    const [parsed] = parsePlan(Buffer.from(planJson([planned])), "plan", false).changes;
    const facts = new TypeFacts(playbook, cloudflare.releases.catalog("5.22.0").types[type], parsed);
    return holdsToTry(findBlocksToDecide(judge([planned]))[0], () => facts).map(({ ignore }) => ignore);
  };
  const pools = (pool) => ({ country_pools: { DE: [pool], FR: ["b"] } });
  expect(narrowest("cloudflare_load_balancer", pools("a"), pools("c"))).toEqual([
    ['country_pools["DE"]'],
    ["country_pools"],
  ]);
  const rules = (action) => ({ rules: [{ expression: "true", action }] });
  expect(narrowest("cloudflare_ruleset", rules("block"), rules("log"))).toEqual([["rules"]]);
});

test("the dry run's reply keeps what the API gave an element with that element, in any order", () => {
  const live = [
    { id: "1", resources: { zones: "*" } },
    { id: "2", resources: { user: "*" } },
  ];
  expect(predictReply(live, [{ resources: { user: "*" } }, { resources: { zones: "*" } }])).toEqual(live.toReversed());
});
