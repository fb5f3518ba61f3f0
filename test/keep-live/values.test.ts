import { expect, test } from "vitest";
import { cloudflare } from "../../src/cloudflare/pack.js";
import { change } from "../support/plans.js";
import { id, resource, RULE, rule, runFix } from "../support/run-fix.js";
import { like, record, ZONE } from "../support/states.js";

const DNS = "cloudflare_dns_record";
const LIVE = { id: id(1), zone_id: ZONE, name: "www", type: "A", content: "192.0.2.1", ttl: 300, proxied: false };
const update = (address, before, after, more) => change(address, ["update"], before, { ...before, ...after }, more);
const www = (...lines) => ({ "main.tf": resource(DNS, "www", ...lines) });
const stored = (attributes, key = "") => record(`cloudflare_record.www${key}`, 1, { ttl: 300, ...attributes });
const TTL_DROPS = [update(`${DNS}.www`, LIVE, { ttl: 1 })];

test("gives a Gateway rule the precedence that the API holds, without a plan", async () => {
  const { words } = await runFix({ "main.tf": resource(RULE, "r", "precedence = 100 # first") }, [
    rule("cloudflare_teams_rule.r"),
  ]);
  expect(words()).toContain("precedence = 100726 # first");
  expect(words()).not.toContain("override_host");
});

test.each([
  ["is right", 100726, []],
  ["was chosen for a rule made outside Terraform", 101000, []],
  ["is accepted", 100, [{ address: `${RULE}.r`, change: "precedence", reason: "renumbered" }]],
])("leaves a precedence that %s", async (_, precedence, accepted) => {
  const main = resource(RULE, "r", `precedence = ${precedence}`);
  expect((await runFix({ "main.tf": main }, [rule("cloudflare_teams_rule.r")], { accepted })).main).toContain(main);
});

test("keys a computed precedence, and keeps the user's expression for new instances", async () => {
  const state = [
    rule('cloudflare_teams_rule.r["a"]'),
    rule('cloudflare_teams_rule.r["b"]', { name: "Block gambling", precedence: 200 }),
  ];
  const files = { "main.tf": resource(RULE, "r", "for_each = var.rules", "precedence = each.value.rank") };
  const { words, root } = await runFix(files, state);
  expect(words()).toContain('lookup({ "a" = 100726, "b" = 200526 }, each.key, each.value.rank)');

  const later = await runFix({}, [rule('cloudflare_teams_rule.r["c"]', { precedence: 5 })], { root });
  expect(later.words()).toContain('lookup({ "a" = 100726, "b" = 200526, "c" = 5726 }, each.key, each.value.rank)');
});

test("puts back a setting that the old block had, in the user's words", async () => {
  const files = { ...www('name = "www"'), "variables.tf": 'variable "proxied" {}\n' };
  const from = { "old.tf": resource("cloudflare_record", "www", "proxied = var.proxied") };
  expect((await runFix(files, [stored({ proxied: true })], { from })).words()).toContain("proxied = var.proxied");
});

test("keeps what a plan would change or replace", async () => {
  expect((await runFix(www("ttl = 1"), [stored()], { plan: TTL_DROPS })).main).toContain("ttl = 300");

  const list = { id: id(2), name: "blocked", kind: "ip" };
  const plan = [
    change("cloudflare_list.l", ["delete", "create"], list, { ...list, name: "other" }, { replace_paths: [["name"]] }),
  ];
  expect(
    (await runFix({ "main.tf": resource("cloudflare_list", "l", 'name = "other"') }, [], { plan })).main,
  ).toContain('name = "blocked"');
});

test("takes out what a plan would add", async () => {
  const plan = [update(`${DNS}.www`, { ...LIVE, priority: null }, { priority: 5 })];
  expect((await runFix(www('name = "www"', "priority = 5"), [], { plan })).main).toBe(www('name = "www"')["main.tf"]);
});

test("takes out a value that an earlier run wrote together with its comment", async () => {
  const plan = [update(`${DNS}.www`, { ...LIVE, priority: null }, { priority: 5 })];
  const { main } = await runFix(www('name = "www"', "priority = 5 # From the state"), [], { plan });
  expect(main).toBe(www('name = "www"')["main.tf"]);
});

test("keys a planned value by the environment where the other states disagree", async () => {
  const states = { test: [stored()], prod: [stored({ ttl: 3600, zone_id: id(9) })] };
  const { words } = await runFix(www("zone_id = var.zone", "ttl = 1"), states, { plan: TTL_DROPS });
  expect(words()).toContain(`lookup({ "${ZONE}" = 300, "${id(9)}" = 3600 }, var.zone, 1)`);

  const { main, left } = await runFix(www("ttl = 1"), states, { plan: TTL_DROPS });
  expect(main).toContain("ttl = 1\n");
  expect(left).toMatch(/in test\n +ttl = 300\n.* in prod\n +ttl = 3600/);
});

test("changes no instance that the plan leaves as it is", async () => {
  const plan = [update(`${DNS}.www["a"]`, LIVE, { ttl: 1 }), update(`${DNS}.www["b"]`, { ...LIVE, ttl: 1 }, {})];
  const { main } = await runFix(www("for_each = var.hosts", "ttl      = 1"), [], { plan });
  expect(main).toContain('ttl      = lookup({ "a" = 300 }, each.key, 1)');
});

test("does not put a literal in place of a variable", async () => {
  const { main, left } = await runFix(www("ttl = var.ttl"), [stored()], { plan: TTL_DROPS });
  expect(main).toContain("ttl = var.ttl");
  expect(left).toMatch(/main.tf:2\n.*where it comes from.*\n +ttl = 300/);
});

test("edits the override that has the last word", async () => {
  const { written } = await runFix({ ...www("ttl = 60"), "override.tf": www("ttl = 1")["main.tf"] }, [], {
    plan: TTL_DROPS,
  });
  expect(written).toEqual({ ...www("ttl = 60"), "override.tf": www("ttl = 300 # From the state")["main.tf"] });
});

const step = (description, more) => ({ action: "block", expression: description, description, enabled: true, ...more });
const ruleset = (...elements) => ({
  "main.tf": resource("cloudflare_ruleset", "r", "rules = [", ...elements.map((one) => `  ${one},`), "]"),
});

test("restores, reorders and corrects the elements of a list, and keeps their expressions", async () => {
  const before = { id: id(3), rules: [step("a"), step("b"), step("c", { enabled: false })] };
  const plan = [update("cloudflare_ruleset.r", before, { rules: [step("c"), step("a")] })];
  const files = ruleset('{ description = "c", expression = var.c }', '{ description = "a", expression = var.a }');
  const { words, left } = await runFix(files, [], { plan });
  expect(left).toBe("");
  expect(words()).toMatch(
    /"a", expression = var.a \}, \{ action = "block", expression = "b".*"c", expression = var.c, enabled = false \}, # From the state/,
  );
});

test("writes a reference for a lost ID, and leaves what lies in a computed list", async () => {
  const pool = like("cloudflare_load_balancer_pool.default", { id: id(5) });
  const before = { id: id(4), default_pools: [id(6), id(5)] };
  const plan = [update("cloudflare_load_balancer.l", before, { default_pools: [id(6)] })];
  const files = (list) => ({
    "main.tf":
      resource("cloudflare_load_balancer", "l", `default_pools = ${list}`) +
      resource("cloudflare_load_balancer_pool", "default"),
  });
  expect((await runFix(files("[var.first]"), [pool], { plan })).main).toContain(
    "[var.first, cloudflare_load_balancer_pool.default.id]",
  );
  expect((await runFix(files("var.pools"), [pool], { plan })).left).toContain(
    "cloudflare_load_balancer_pool.default.id]",
  );
});

test.each([
  ["var.secret", "secret = var.secret", ""],
  ['"not-a-secret-hook"', 'name = "Chat"\n}', "give the configuration the value"],
  ['base64decode("bm90LWEtc2VjcmV0LWhvb2s=")', 'name = "Chat"\n}', "give the configuration the value"],
])("takes a dropped secret from the old block only as a reference: %s", async (old, written, why) => {
  const type = "cloudflare_notification_policy_webhooks";
  const before = { id: id(8), name: "Chat", secret: "not-a-secret-hook" };
  const names = Object.keys(cloudflare.releases.oldSchemaOf(type).attributes);
  const state = [
    { address: `${type}.w`, attributes: { ...Object.fromEntries(names.map((name) => [name, null])), ...before } },
  ];
  const plan = [update(`${type}.w`, before, { secret: null }, { before_sensitive: { secret: true } })];
  const files = { "main.tf": resource(type, "w", 'name = "Chat"'), "variables.tf": 'variable "secret" {}\n' };
  const { main, left } = await runFix(files, state, {
    plan,
    from: { "old.tf": resource(type, "w", `secret = ${old}`) },
  });
  expect(main).toContain(written);
  expect(left).toContain(why);
  expect(main + left).not.toContain("not-a-secret");
});

test("refers to the pools that a map has for keys", async () => {
  const before = { id: id(4), random_steering: { pool_weights: { [id(5)]: 0.8 } } };
  const plan = [update("cloudflare_load_balancer.l", before, { random_steering: null })];
  const main = resource("cloudflare_load_balancer", "l") + resource("cloudflare_load_balancer_pool", "default");
  const { words } = await runFix({ "main.tf": main }, [like("cloudflare_load_balancer_pool.default", { id: id(5) })], {
    plan,
  });
  expect(words()).toContain("pool_weights = { (cloudflare_load_balancer_pool.default.id) = 0.8 }");
});

test("keys an ID that nothing manages while other environments are not pulled", async () => {
  const plan = [
    update("cloudflare_load_balancer_pool.p", { id: id(4), account_id: "one", monitor: id(6) }, { monitor: null }),
  ];
  const main = resource("cloudflare_load_balancer_pool", "p", "account_id = var.account");
  const { words } = await runFix({ "main.tf": main }, [], { plan, isPartial: true });
  expect(words()).toContain(`monitor = lookup({ "one" = "${id(6)}" }, var.account, null)`);
});

test("writes no value that has another shape than its attribute", async () => {
  const plan = [
    update("cloudflare_page_rule.p", { id: id(4), actions: [{ value: "on" }] }, { actions: { ssl: "off" } }),
  ];
  const main = resource("cloudflare_page_rule", "p", 'actions = { ssl = "off" }');
  expect((await runFix({ "main.tf": main }, [], { plan })).diff).toBe("");
});

test("keeps a value whose attribute takes any type", async () => {
  const plan = [update("cloudflare_zone_setting.s", { id: "ssl", value: "strict" }, { value: "flexible" })];
  const main = resource("cloudflare_zone_setting", "s", 'value = "flexible"');
  expect((await runFix({ "main.tf": main }, [], { plan })).main).toContain('value = "strict"');
});
