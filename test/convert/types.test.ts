import { expect, test } from "vitest";
import { cloudflare } from "../../src/cloudflare/pack.js";
import { applyRules } from "../../src/convert/block/apply-rules.js";
import { ArgumentRules } from "../../src/convert/block/argument-rules.js";
import { converted } from "../support/converted.js";
import { block, resource } from "../support/run-fix.js";

const group = (...lines) => resource("cloudflare_access_group", "g", ...lines);
const flagOf = (hcl) => ["include {", `  everyone = ${hcl}`, "}"];
const variable = (...lines) => block('variable "v"', ...lines);
const conditionIn = ({ text }) => /include = (.*?) \? \[\{ everyone/.exec(text)?.[1];

test.each([
  ["a boolean", variable("type = bool"), "var.v", "var.v"],
  ["a boolean that may be null", variable("type = bool", "default = null"), "var.v", "var.v == true"],
  ["an input of any type", variable("default = null"), "var.v", "tobool(var.v) == true"],
  [
    "a member of a map of strings",
    variable("type = map(string)"),
    'lookup(var.v, "a", null)',
    'tobool(lookup(var.v, "a", null)) == true',
  ],
  ["an optional attribute", variable("type = object({ a = optional(bool) })"), "var.v.a", "var.v.a == true"],
  ["one with a default", variable("type = object({ a = optional(bool, false) })"), "var.v.a", "var.v.a"],
  [
    "a local value",
    `${variable("type = list(object({ a = optional(string) }))")}locals {\n  all = [for x in var.v : x.a]\n}\n`,
    "local.all[0]",
    "tobool(local.all[0]) == true",
  ],
  ["a comparison", variable(), 'var.v == "a" ? true : null', '(var.v == "a" ? true : null) == true'],
])("%s gets a cast and a test for null only where it needs them", async (_, declarations, hcl, condition) => {
  expect(conditionIn(await converted(declarations + group(...flagOf(hcl))))).toBe(condition);
});

test("an attribute is judged by its own variable, and not by another of its name", async () => {
  const declarations =
    variable("type = map(object({ on = bool }))") + block('variable "w"', "type = object({ on = optional(string) })");
  expect(conditionIn(await converted(declarations + group("for_each = var.v", ...flagOf("each.value.on"))))).toBe(
    "each.value.on",
  );
});

test("a null in a variable file or in a module's call counts", async () => {
  const main = variable("type = bool") + group(...flagOf("var.v"));
  expect(conditionIn(await converted(main, { files: { "envs/prod.tfvars": "v = null\n" } }))).toBe("var.v == true");
  const { words } = await converted(block('module "m"', 'source = "./m"', "v = null"), {
    files: { "m/main.tf": main },
  });
  expect(conditionIn({ text: words("m/main.tf") })).toBe("var.v == true");
});

test.each(['"false"', '"0"', '"${false}"'])("%s is false", async (hcl) => {
  expect((await converted(group(...flagOf(hcl)))).text).not.toContain("everyone");
});

test("a value that goes where Terraform converts it again stays as it is written", async () => {
  const main = variable() + resource("cloudflare_record", "r", 'ttl = "300"', "proxied = var.v");
  expect((await converted(main)).text).toContain('ttl = "300" proxied = var.v }');
});

test("a default is written for a null that nothing announces, unless Terraform would refuse that null", async () => {
  const main =
    variable("type = number") +
    resource("cloudflare_record", "r", "ttl = var.v") +
    resource("cloudflare_email_routing_catch_all", "c", "enabled = var.v");
  expect((await converted(main)).text).toMatch(/ttl = var\.v .*enabled = coalesce\(var\.v, false\)/);
});

test("a playbook's `writeOut` needs no state, as `default` needs none", () => {
  const rules = new ArgumentRules({ renames: { old: "new" }, writeOut: { new: 5 } }, cloudflare);
  const applying = { rules, fillsDefaults: true, required: [], unusedName: (name) => name, addNote: () => undefined };
  expect(applyRules([], applying)).toMatchObject([{ name: "new", value: { literal: 5 } }]);
});

test("two blocks that v5 takes as one object are not merged where they give the same argument", async () => {
  const steering = ["origin_steering {", 'policy = "hash"', "}"];
  const { left } = await converted(resource("cloudflare_load_balancer_pool", "a", ...steering, ...steering), {
    leavesOnce: true,
  });
  expect(left).toContain("origin_steering");
});
