import { describe, expect, test } from "vitest";
import { converted } from "../support/converted.js";
import { change } from "../support/plans.js";
import { block, policy, resource, runFix } from "../support/run-fix.js";
import { ACCOUNT, entry, record, ZONE } from "../support/states.js";

const WWW = "cloudflare_dns_record.www";
const www = (...lines) => resource("cloudflare_dns_record", "www", "content = var.origin", ...lines);
const HOLD = { address: WWW, ignore: ["content"], reason: "a failover owns it" };
const HELD = "content, # Held by tfmend: a failover owns it";

describe("a hold", () => {
  test.each([
    ["no lifecycle", []],
    ["another setting", ["lifecycle {", "  prevent_destroy = true", "}"]],
    ["a lifecycle on one line", ["lifecycle { ignore_changes = [ttl] }"]],
    ["a list on one line", ["lifecycle {", "  ignore_changes = [ttl, tags]", "}"]],
    ["a list of lines", ["lifecycle {", "  ignore_changes = [", "    ttl # mine", "  ]", "}"]],
  ])("joins a block with %s, and leaves it when it is let go", async (_, lines) => {
    const held = await runFix({ "main.tf": www(...lines) }, [], { answers: { hold: [HOLD] } });
    expect(held.main).toContain(HELD);
    const released = await runFix({ "main.tf": held.main }, [], { released: [HOLD] });
    const squeezed = (text) => text.replace(/[\s,]/g, "");
    expect(squeezed(released.main)).toBe(squeezed(www(...lines)));
  });

  test("is never written unasked, and takes out no entry of the user's own", async () => {
    const main = www("lifecycle {", "  ignore_changes = [content]", "}");
    expect((await runFix({ "main.tf": main }, [], { answers: { hold: [HOLD] } })).diff).toBe("");
    expect((await runFix({ "main.tf": main }, [], { released: [HOLD] })).diff).toBe("");
  });
});

test("a drifted value is written only once the user has chosen it", async () => {
  const stored = record("cloudflare_record.www", 1, { content: "192.0.2.1", value: null });
  const live = { id: stored.attributes.id, zone_id: ZONE, type: "A", content: "203.0.113.66" };
  const plan = [change(WWW, ["update"], live, { ...live, content: "192.0.2.1" })];
  const files = { "main.tf": resource("cloudflare_dns_record", "www", 'content = "192.0.2.1"') };
  const unasked = await runFix(files, [stored], { plan });
  expect([unasked.main.includes("203.0.113.66"), unasked.undecided]).toEqual([false, [WWW]]);
  const answers = { keepLive: [{ address: WWW, change: "content" }] };
  expect((await runFix({ "main.tf": www() }, [stored], { plan, answers })).main).toContain('content = "203.0.113.66"');
});

test("a refused value leaves the block, or gives way to another, and stays in a comment", async () => {
  const omit = [
    { address: WWW, argument: "settings.ipv4_only" },
    { address: WWW, argument: "type", instead: "A" },
  ];
  const { words } = await runFix({ "main.tf": www('type = "OLD"', "settings = {", "  ipv4_only = 2", "}") }, [], {
    answers: { omit },
  });
  expect(words()).toContain('# The new provider refuses this: # type = "OLD" type = "A"');
  expect(words()).toContain("settings = { # The new provider refuses this: # ipv4_only = 2 }");
});

test("a policy whose application is managed elsewhere is refused, and leaves once that is decided", async () => {
  const main = resource("cloudflare_access_policy", "staff", "application_id = var.application", 'name = "staff"');
  const state = [policy("cloudflare_access_policy.staff", 9)];
  const { refusals } = await converted(main, { state });
  expect(refusals).toEqual([
    { address: "cloudflare_access_policy.staff", problem: expect.stringContaining("managed elsewhere") },
  ]);
  const decided = await converted(main, {
    state,
    decisions: { "cloudflare_access_policy.staff": { action: "forget" } },
  });
  expect([decided.main.trim(), decided.todos]).toEqual(["", []]);
});

test("a block that was converted before the decision to forget it leaves with its moved block", async () => {
  const main = www() + block("moved", "from = cloudflare_record.www", `to = ${WWW}`);
  const decisions = { "cloudflare_record.www": { action: "forget" } };
  expect((await runFix({ "main.tf": main }, [record("cloudflare_record.www", 1)], { decisions })).main.trim()).toBe("");
});

test("a Worker that manages no secret keeps those that are set outside Terraform", async () => {
  const worker = (...lines) => converted(resource("cloudflare_workers_script", "api", 'name = "api"', ...lines));
  expect((await worker()).text).toContain('keep_bindings = ["secret_text"]');
  expect((await worker("secret_text_binding {", '  name = "KEY"', "  text = var.key", "}")).text).not.toContain(
    "keep_bindings",
  );
});

test("the fallback domains of the default profile, which v4 named by the account's ID, stay the default profile's", async () => {
  const main = resource("cloudflare_fallback_domain", "a", "account_id = var.account", "policy_id = local.profile");
  const state = [
    entry("cloudflare_fallback_domain.a", { id: ACCOUNT, account_id: ACCOUNT, policy_id: ACCOUNT, domains: [] }),
  ];
  expect((await converted(main, { state })).text).toContain(
    'default_profile_local_domain_fallback" "a" { account_id = var.account }',
  );
});
