import { copyFileSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { run, tfmend } from "../support/cli.js";
import { smallEstate } from "../support/estates/small-estate.js";
import { scratch, writeFiles } from "../support/files.js";
import { collection, connected } from "../support/lookups.js";
import { block, change, create, planJson, unchanged } from "../support/plans.js";
import { describeWithTerraform } from "../support/terraform.js";

const [ZONE, RECORD] = ["1".repeat(32), "2".repeat(32)];
const STORE = {
  [`/zones/${ZONE}`]: { id: ZONE, name: "example.com", account: { id: "a" } },
  ...collection(`/zones/${ZONE}/dns_records`, [
    { id: RECORD, type: "A", name: "www.example.com", content: "192.0.2.1" },
  ]),
  ...collection("/accounts/a/load_balancers/monitors", [
    { id: "m1", type: "http" },
    { id: "m2", type: "http" },
  ]),
};
const WWW = { type: "A", name: "www", content: "192.0.2.1" };
const readRepair = (cwd) => JSON.parse(readFileSync(join(cwd, "tfmend-repair/repair.json"), "utf8"));

async function adopt(changes, rootModule = {}, files = {}) {
  const { api } = await connected(STORE);
  const cwd = scratch({ "plan.json": planJson(changes, { configuration: { root_module: rootModule } }), ...files });
  const { exitCode } = await tfmend(["plan", "--from-plan", "plan.json"], { cwd, env: api.env });
  const repair = readRepair(cwd);
  return { exitCode, ...repair, imports: Object.fromEntries(repair.steps.map(({ address, id }) => [address, id])) };
}

test("imports what exists, and reports the rest as truly new", async () => {
  const result = await adopt([
    create("cloudflare_dns_record.www", { ...WWW, zone_id: ZONE }),
    create("cloudflare_dns_record.new", { ...WWW, name: "new", zone_id: ZONE }),
    create("other_thing.a", {}),
  ]);
  expect(result).toMatchObject({ exitCode: 0, source: null, created: [{ address: "cloudflare_dns_record.new" }] });
  expect(result.imports).toEqual({ "cloudflare_dns_record.www": `${ZONE}/${RECORD}` });
});

test("a key that is known after apply is resolved through its parent, across a module's variable", async () => {
  const inModule = { resources: [block("cloudflare_dns_record.www", { zone_id: ["var.zone"] })] };
  const calls = {
    site: { expressions: { zone: { references: ["cloudflare_zone.z", "each.key"] } }, module: inModule },
  };
  const changes = ["example.com", "example.org"].flatMap((name) => [
    create(`module.site["${name}"].cloudflare_dns_record.www`, WWW, { zone_id: true }),
    create(`cloudflare_zone.z["${name}"]`, { name, account: { id: "a" } }),
  ]);
  const { imports, created } = await adopt(changes, { module_calls: calls });
  expect(imports).toEqual({
    'module.site["example.com"].cloudflare_dns_record.www': `${ZONE}/${RECORD}`,
    'cloudflare_zone.z["example.com"]': ZONE,
  });
  expect(created[0].reason).toContain('belongs to cloudflare_zone.z["example.org"]');
});

test("one that cannot be traced is unresolved, until the user lets it be created", async () => {
  const changes = [create("cloudflare_dns_record.www", WWW, { zone_id: true })];
  const rootModule = { resources: [block("cloudflare_dns_record.www", { zone_id: ["local.zone"] })] };
  expect(await adopt(changes, rootModule)).toMatchObject({
    exitCode: 2,
    unresolved: [{ reason: expect.stringContaining("zone_id is not known") }],
  });
  expect(
    (await adopt(changes, rootModule, { "tfmend.yaml": "decisions:\n  cloudflare_dns_record.www: { action: keep }" }))
      .exitCode,
  ).toBe(0);
});

test("of two equal monitors, the one that its pool holds is taken", async () => {
  const monitor = create("cloudflare_load_balancer_monitor.m", { account_id: "a", type: "http" });
  const pool = change(
    "cloudflare_load_balancer_pool.p",
    ["update"],
    { monitor: "m2" },
    {},
    { after_unknown: { monitor: true } },
  );
  const rootModule = {
    resources: [block("cloudflare_load_balancer_pool.p", { monitor: [`${monitor.address}.id`, monitor.address] })],
  };
  expect((await adopt([monitor, pool], rootModule)).imports).toEqual({ [monitor.address]: "a/m2" });
  expect((await adopt([monitor])).unresolved[0].candidates).toHaveLength(2);
});

test("an object that another address holds is not imported", async () => {
  const result = await adopt([
    unchanged("cloudflare_dns_record.old", { id: RECORD, zone_id: ZONE }),
    create("cloudflare_dns_record.www", { ...WWW, zone_id: ZONE }),
  ]);
  expect(result).toMatchObject({
    exitCode: 2,
    steps: [],
    unresolved: [{ reason: expect.stringContaining("cloudflare_dns_record.old") }],
  });
});

describeWithTerraform("with Terraform", () => {
  test("a plan's text, JSON and binary give one repair, which leaves a sibling's pending move intact", async () => {
    const { folder: cwd, env, terraform } = await smallEstate("v5");
    const vars = "-var-file=test.tfvars";
    await terraform("init");
    const lost = ["cloudflare_record.mx[0]", "cloudflare_ruleset.waf", "cloudflare_zone_settings_override.main"];
    const listed = (await terraform("state", "list")).stdout.split("\n");
    await terraform(
      "state",
      "rm",
      ...listed.filter((label) => lost.includes(label) || /override|user_agent|proxy_endpoint/.test(label)),
    );
    const decisions = [
      "cloudflare_user_agent_blocking_rule.scraper",
      "cloudflare_zero_trust_gateway_proxy_endpoint.office",
    ].map((address) => `  ${address}: { action: keep }`);
    writeFiles(cwd, {
      "tfmend.yaml": `decisions:\n${decisions.join("\n")}`,
      "plan.txt": (await terraform("plan", vars, "-out=plan.bin")).stdout,
    });
    writeFiles(cwd, { "plan.json": (await terraform("show", "-json", "plan.bin")).stdout });

    const steps = [];
    for (const file of ["plan.txt", "plan.json", "plan.bin"]) {
      expect((await tfmend(["plan", "--from-plan", file], { cwd, env })).exitCode).toBe(0);
      steps.push(readRepair(cwd).steps);
    }
    expect(steps[0].map(({ address, byBlock }) => [address, byBlock ?? false])).toEqual([
      ["cloudflare_dns_record.mx[0]", true],
      ["cloudflare_ruleset.waf", false],
      ["cloudflare_zone_setting.ssl", false],
      ["cloudflare_zone_setting.zero_rtt", false],
    ]);
    expect(steps.slice(1)).toEqual([steps[0], steps[0]]);

    expect((await run("bash", ["tfmend-repair/01-import.sh", "terraform.tfstate", vars], { cwd, env })).exitCode).toBe(
      0,
    );
    copyFileSync(join(cwd, "tfmend-repair/moved.tf"), join(cwd, "tfmend.tf"));
    expect((await terraform("plan", vars)).stdout).toMatch(/Plan: 1 to import, 2 to add, \d+ to change, 0 to destroy/);
  });
});
