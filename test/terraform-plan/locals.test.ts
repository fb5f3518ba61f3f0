import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { readConfiguration } from "../../src/configuration/read-configuration.js";
import { parsePlan } from "../../src/terraform-plan/read-plan.js";
import { tfmend } from "../support/cli.js";
import { scratch } from "../support/files.js";
import { connected } from "../support/lookups.js";
import { block, create, planJson } from "../support/plans.js";

const MAIN = `
resource "cloudflare_zone_setting" "s" {}
locals {
  plain    = cloudflare_zone.one.id # a comment
  quoted   = "\${local.plain}"
  whole    = cloudflare_zone.one
  nested   = { main = { "id" = local.plain }, other = "x" }
  by_key   = { for name, zone in cloudflare_zone.each : name => zone.id }
  rekeyed  = { for name, zone in cloudflare_zone.each : zone.name => zone.id }
  optional = one(cloudflare_zone.counted[*].id)
  derived  = upper(cloudflare_zone.one.id)
  circle   = local.circle
  replaced = cloudflare_zone.one.id
}`;
const FILES = {
  "main.tf": MAIN,
  "more.tf.json": JSON.stringify({ locals: { json: "${cloudflare_zone.one.id}", text: "cloudflare_zone.one.id" } }),
  "override.tf": 'locals {\n  replaced = "x"\n}',
};
const [ONE, EACH, COUNTED] = ["cloudflare_zone.one", 'cloudflare_zone.each["a"]', "cloudflare_zone.counted[0]"];

function planWith(references, more) {
  const zones = [ONE, EACH, COUNTED].map((address, index) => create(address, { name: `${index}.example` }));
  const setting = create('cloudflare_zone_setting.s["a"]', { setting_id: "ssl" }, { zone_id: true });
  const resources = [block("cloudflare_zone_setting.s", { zone_id: references }, more)];
  return planJson([setting, ...zones], { configuration: { root_module: { resources } } });
}

test.each([
  [["local.plain"], ONE],
  [["local.quoted"], ONE],
  [["local.json"], ONE],
  [["local.whole.id", "local.whole"], ONE],
  [["local.nested.main.id", "local.nested.main", "local.nested"], ONE],
  [["local.by_key", "each.key"], EACH],
  [['local.by_key["a"]', "local.by_key"], EACH],
  [["each.value"], EACH, { for_each_expression: { references: ["local.by_key"] } }],
  [["local.optional"], COUNTED],
  [["local.rekeyed", "each.key"], undefined],
  [["local.derived"], undefined],
  [["local.circle"], undefined],
  [["local.replaced"], undefined],
  [["local.text"], undefined],
])("%j is the ID of %s", async (references, label, more = {}) => {
  const plan = parsePlan(Buffer.from(planWith(references, more)), "plan", false);
  expect(plan.sourceOf(plan.changes[0], "zone_id", await readConfiguration(scratch(FILES))).label).toBe(label);
});

test("plan follows a local value, in files that declare the resource", async () => {
  const { api } = await connected({ "/zones/z": { id: "z", name: "0.example" } });
  const imports = async (main) => {
    const cwd = scratch({ "main.tf": main, "plan.json": planWith(["local.plain"]) });
    await tfmend(["plan", "--from-plan", "plan.json"], { cwd, env: api.env });
    return JSON.parse(readFileSync(join(cwd, "tfmend-repair/repair.json"), "utf8")).steps.map(({ id }) => id);
  };
  expect(await imports(MAIN)).toEqual(["z/ssl", "z"]);
  expect(await imports(MAIN.replace('"s"', '"other"'))).toEqual(["z"]);
});
