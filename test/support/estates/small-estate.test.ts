import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { fixture, writeFiles } from "../files.js";
import { readStore, smallEstate } from "./small-estate.js";
import { describeWithRealProvider, describeWithTerraform } from "../terraform.js";

const VARS = "-var-file=test.tfvars";
const RULE = "cloudflare_user_agent_blocking_rule.scraper";
const OVERRIDE = "cloudflare_zone_settings_override.main";
const ENDPOINT = "cloudflare_teams_proxy_endpoint.office";

const resourcesIn = (path) => JSON.parse(readFileSync(path, "utf8")).resources;
const attributesOf = (type, path = fixture("small/v4.tfstate")) =>
  resourcesIn(path).find((resource) => resource.type === type).instances[0].attributes;

/** Removes what v5 cannot read, and brings it back: the rule by command, the others by `import` blocks. */
async function repair({ terraform, folder }) {
  const rule = attributesOf("cloudflare_user_agent_blocking_rule");
  const endpoint = attributesOf("cloudflare_teams_proxy_endpoint");
  const imports = [
    ["cloudflare_zone_setting.ssl", `${rule.zone_id}/ssl`],
    ["cloudflare_zone_setting.zero_rtt", `${rule.zone_id}/0rtt`],
    ["cloudflare_zero_trust_gateway_proxy_endpoint.office", `${endpoint.account_id}/${endpoint.id}`],
  ];
  await terraform("state", "rm", RULE, OVERRIDE, ENDPOINT);
  await terraform("import", VARS, RULE, `${rule.zone_id}/${rule.id}`);
  writeFiles(folder, { "imports.tf": imports.map(([to, id]) => `import {\n to = ${to}\n id = "${id}"\n}\n`).join("") });
}

describeWithTerraform("the small estate under the test provider", () => {
  test("applying v4 makes the fixture, and a removed block then deletes nothing", async () => {
    const { terraform, api, folder } = await smallEstate("v4", { empty: true });
    await terraform("init");
    await terraform("apply", VARS, "-auto-approve");
    // The API adds defaults and times that the fixture does without.
    expect(Object.keys(api.store).sort()).toEqual(Object.keys(readStore("small")).sort());
    expect(api.store).toMatchObject(readStore("small"));
    const summary = (path) => resourcesIn(path).map(({ instances }) => instances.map(({ attributes }) => attributes));
    expect(summary(join(folder, "terraform.tfstate"))).toEqual(summary(fixture("small/v4.tfstate")));

    const config = readFileSync(join(folder, "main.tf"), "utf8");
    const removed = `removed {\n from = ${ENDPOINT}\n lifecycle {\n destroy = false\n }\n}\n`;
    writeFiles(folder, { "main.tf": config.replace(/resource "cloudflare_teams_proxy_endpoint".*?\n}\n/s, removed) });
    const { stdout } = await terraform("apply", VARS, "-auto-approve");
    expect(stdout).toContain("will no longer be managed by Terraform");
    expect(stdout).toContain("0 added, 0 changed, 0 destroyed");
    // The API adds defaults and times that the fixture does without.
    expect(Object.keys(api.store).sort()).toEqual(Object.keys(readStore("small")).sort());
    expect(api.store).toMatchObject(readStore("small"));
  });

  test("v5 fails on the v4 state, and changes nothing once it is repaired", async () => {
    const estate = await smallEstate("v5");
    const { terraform, api, folder } = estate;
    await terraform("init");
    await expect(terraform("plan", VARS)).rejects.toThrow(/no schema available|Unable to Read Previously Saved State/);
    await repair(estate);
    expect((await terraform("apply", VARS, "-auto-approve")).stdout).toContain(
      "3 to import, 0 to add, 0 to change, 0 to destroy",
    );
    expect(api.writes()).toEqual([]);
    const tunnel = attributesOf("cloudflare_zero_trust_tunnel_cloudflared", join(folder, "terraform.tfstate"));
    expect(tunnel.tunnel_secret).toBe(attributesOf("cloudflare_tunnel").secret);
  });

  test("v5 creates, updates, replaces and destroys", async () => {
    const { terraform, api, folder } = await smallEstate("v5", { empty: true });
    await terraform("init");
    await terraform("apply", VARS, "-auto-approve");
    const config = readFileSync(join(folder, "main.tf"), "utf8");
    const edited = config.replace('"strict"', '"full"').replace('"default"', '"renamed"');
    writeFiles(folder, { "main.tf": edited.replace("BadBot", "WorseBot") });
    expect((await terraform("apply", VARS, "-auto-approve")).stdout).toContain("1 added, 2 changed, 1 destroyed");
    expect(JSON.stringify(api.store)).toContain("WorseBot");
  });
});

describeWithRealProvider("the small estate under the real provider", () => {
  test("has nothing to add or destroy once it is repaired", async () => {
    const estate = await smallEstate("v5", { real: true });
    await estate.terraform("init");
    await repair(estate);
    expect((await estate.terraform("plan", VARS)).stdout).toMatch(/3 to import, 0 to add, \d+ to change, 0 to destroy/);
  });
});
