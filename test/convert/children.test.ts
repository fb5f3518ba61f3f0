import { expect, test } from "vitest";
import { converted, convertedCase } from "../support/converted.js";
import { app, block, policy, resource } from "../support/run-fix.js";
import { entry } from "../support/states.js";

const script = (name, ...lines) => resource("cloudflare_worker_script", name, ...lines);
const secret = (...lines) =>
  resource("cloudflare_worker_secret", "s", ...lines, 'name = "KEY"', "secret_text = var.key");
const policyOf = (link, ...lines) =>
  resource("cloudflare_access_policy", "p", ...lines, `application_id = ${link}`, 'name = "p"', "precedence = 1");
const blockOf = ({ main }, name) => new RegExp(String.raw`^resource "\w+" "${name}" \{[^]*?^\}`, "m").exec(main)[0];

test("a secret goes only to the instance that has its script's name", async () => {
  const { text, said } = await convertedCase("secret-for-one");
  expect(text).toContain('if "api-${secret_key}" == "api-${each.key}"]');
  expect(said).toContain("Terraform no longer manages it");
});

test("a key is converted to the type of the parent's own", async () => {
  expect((await convertedCase("key-as-text")).text).toContain("if count.index == tonumber(policy_key)]");
});

test.each([
  ["account", ['account_id = "a"'], ['account_id = "b"']],
  ["provider", ["account_id = var.a"], ["provider = cloudflare.other", "account_id = var.a"]],
])("of two scripts with one name, the one with the secret's %s gets it", async (_, other, own) => {
  const result = await converted(
    script("other", ...other, 'name = "w"') +
      script("own", ...own, 'name = "w"') +
      secret(...own, 'script_name = "w"', 'content     = "x"'),
  );
  expect(["other", "own"].map((name) => blockOf(result, name).includes("KEY"))).toEqual([false, true]);
});

test("accounts that are spelled differently are compared when the configuration is evaluated", async () => {
  const main =
    script("w", "account_id = var.a", 'name = "w"') +
    secret("account_id = var.b", "script_name = cloudflare_worker_script.w.name");
  expect((await converted(main)).text).toContain("bindings = tostring(var.b) == tostring(var.a) ? [");
});

const UNRELATED =
  script("w", "account_id = var.a", "name = var.name") + secret("account_id = var.a", "script_name = var.script");

test("a secret whose script is not shown stays, with the decisions that settle it", async () => {
  const { text, left } = await converted(UNRELATED);
  expect([text, left]).toEqual([expect.not.stringContaining(" bindings"), expect.stringContaining("into: TYPE.NAME")]);
});

test.each([
  ["a decision", "another", { action: "forget", into: "cloudflare_worker_script.w" }],
  ["the state", "w", { action: "forget" }],
])("%s shows the script, and the names are still compared", async (_, name, decision) => {
  const state = [
    entry("cloudflare_worker_script.w", { id: "w", account_id: "a", name: "w" }),
    entry("cloudflare_worker_secret.s", { account_id: "a", script_name: name, name: "KEY" }),
  ];
  const { text } = await converted(UNRELATED, { state, decisions: { "cloudflare_worker_secret.s": decision } });
  expect(text).toContain("bindings = tostring(var.script) == tostring(var.name) ? [");
});

const MODULE = {
  "m/main.tf":
    resource("cloudflare_access_application", "a") + block('output "id"', "value = cloudflare_access_application.a.id"),
};
const call = (name, ...lines) => block(`module "${name}"`, 'source = "./m"', ...lines);

test("a policy beside a module's call is passed to that call alone", async () => {
  const { text, words } = await converted(call("one") + call("two") + policyOf("module.one.id"), { files: MODULE });
  expect(text).toMatch(/module "one" \{[^}]*extra_policies = \[ \{ name = "p".*module "two" \{ source = "\.\/m" \}/);
  expect(words("m/main.tf")).toMatch(/policies = length\(var\.extra_policies\) > 0 .*variable "extra_policies"/);
  expect(words("m/main.tf")).not.toContain('"p"');
});

test("one that only the state can place is passed to its call too", async () => {
  const state = [
    app("module.one.cloudflare_access_application.a", 1),
    app("module.two.cloudflare_access_application.a", 2),
    policy("cloudflare_access_policy.p", 1),
  ];
  const { text, words, left } = await converted(call("one") + call("two") + policyOf("var.id"), {
    files: MODULE,
    state,
  });
  expect([left, text]).toEqual([
    "",
    expect.stringMatching(/module "one" \{[^}]*extra_policies = \[.*module "two" \{ source = "\.\/m" \}/),
  ]);
  expect(words("m/main.tf")).not.toContain("Staff");
});

test("a policy that reads what its application only has once it exists is not written into it", async () => {
  const main =
    resource("cloudflare_access_application", "a") +
    resource("cloudflare_access_group", "g", "name = cloudflare_access_application.a.aud") +
    policyOf("cloudflare_access_application.a.id", "include {", "  group = [cloudflare_access_group.g.id]", "}");
  expect((await converted(main)).text).toContain('resource "cloudflare_access_policy" "p"');
});

test("a child's comment and what it waited for go with it", async () => {
  const main = `${resource("cloudflare_access_application", "a")}\n# Only staff.\n${policyOf("cloudflare_access_application.a.id", "depends_on = [time_sleep.wait, cloudflare_access_application.a]")}`;
  const { text } = await converted(main);
  expect(text.match(/# Only staff\./g)).toHaveLength(1);
  expect(text).toMatch(/# Only staff\. policies = .*depends_on = \[time_sleep\.wait\]/);
});

test("routes for two accounts get a default profile each", async () => {
  const routes = (name) =>
    resource(
      "cloudflare_split_tunnel",
      name,
      `account_id = "${name}"`,
      'mode = "exclude"',
      "tunnels {",
      `  host = "${name}"`,
      "}",
    );
  const { text } = await converted(routes("a") + routes("b"));
  expect(text).toMatch(
    /account_id = "a" exclude = \[\{ host = "a" \}\] \}.*account_id = "b" exclude = \[\{ host = "b" \}\] \}/,
  );
});
