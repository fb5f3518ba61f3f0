import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { apiError } from "../support/api.js";
import { tfmend } from "../support/cli.js";
import { scratch } from "../support/files.js";
import { connected } from "../support/lookups.js";
import { block, change, create, planJson } from "../support/plans.js";

const DOMAIN = "cloudflare_r2_custom_domain.this";
const PATH = "/accounts/a/r2/buckets/assets/domains/custom/cdn.example.com";
const CHANGES = [create(DOMAIN, { account_id: "a", bucket_name: "assets", domain: "cdn.example.com" }, { id: true })];
const keep = (address) => ({ "tfmend.yaml": `decisions:\n  ${address}: { action: keep }` });

async function plan(env, { changes = CHANGES, flags = [], files = {}, resources = [] } = {}) {
  const cwd = scratch({ "plan.json": planJson(changes, { configuration: { root_module: { resources } } }), ...files });
  const { exitCode, stdout } = await tfmend(["plan", "--from-plan", "plan.json", ...flags], { cwd, env });
  const read = (name) => readFileSync(join(cwd, "tfmend-repair", name), "utf8");
  return { exitCode, ...JSON.parse(read("repair.json")), texts: [stdout.replace(/\s+/g, " "), read("REVIEW.md")] };
}

function expectToSay({ texts, created }, words) {
  expect(created).toEqual([]);
  for (const text of texts) {
    expect(text).toContain(words);
    expect(text).not.toMatch(/truly new|nothing to repair/i);
  }
}

test("a type with no importer is new only once the API has said so", async () => {
  const { api } = await connected();
  const result = await plan(api.env);
  expect(result).toMatchObject({ exitCode: 0, created: [{ address: DOMAIN, reason: expect.stringContaining(PATH) }] });
  expect(result.texts[0]).toContain("Truly new");
});

test("two blocks can both import a zone's setting, unless the plan destroys a third that has it", async () => {
  const { api } = await connected({ "/zones/z/argo/tiered_caching": { id: "tiered_caching", value: "on" } });
  const setting = { zone_id: "z", value: "on" };
  const creates = ["a", "b"].map((name) => create(`cloudflare_argo_tiered_caching.${name}`, setting, { id: true }));
  expect(await plan(api.env, { changes: creates })).toMatchObject({ exitCode: 0, steps: [{ id: "z" }, { id: "z" }] });

  const destroy = change("cloudflare_argo_tiered_caching.old", ["delete"], { ...setting, id: "z" }, null);
  expect(await plan(api.env, { changes: [...creates, destroy] })).toMatchObject({ exitCode: 2, steps: [] });
});

test("one that exists says what a create would do, and waits for a decision", async () => {
  const { api } = await connected({ [PATH]: { domain: "cdn.example.com" } });
  const existing = [{ address: DOMAIN, onCreate: "fail" }];
  const result = await plan(api.env);
  expect(result).toMatchObject({ exitCode: 2, steps: [], existing, unresolved: [{ address: DOMAIN }] });
  expectToSay(result, "It exists. A create would fail.");

  const kept = await plan(api.env, { files: keep(DOMAIN) });
  expect(kept).toMatchObject({ exitCode: 0, existing });
  expectToSay(kept, "It exists. A create would fail.");
});

test.each([
  ["--offline", { flags: ["--offline"] }],
  ["no Cloudflare credentials", { env: { CLOUDFLARE_API_TOKEN: "" } }],
  ["Workers R2 Storage Read", { status: 403 }],
  ["The lookup failed", { status: 409 }],
])("one that cannot be looked up is not checked: %s", async (words, { flags, env, status }) => {
  const { api } = await connected();
  if (status) api.intercept(() => apiError(status, "No"));
  const result = await plan({ ...api.env, ...env }, { flags });
  expect(result).toMatchObject({ exitCode: 0, notChecked: [{ address: DOMAIN }] });
  expectToSay(result, words);
  expectToSay(result, "Not checked");
});

test("what belongs to a parent that is left to the plan is neither imported nor called new", async () => {
  const { api } = await connected({ "/zones/z": { id: "z", name: "example.com" }, "/zones/z/settings/ssl": {} });
  const result = await plan(api.env, {
    changes: [
      create("cloudflare_zone.z", { name: "example.com" }),
      create("cloudflare_zone_setting.ssl", { setting_id: "ssl" }, { zone_id: true }),
    ],
    resources: [block("cloudflare_zone_setting.ssl", { zone_id: ["cloudflare_zone.z.id"] })],
    files: keep("cloudflare_zone.z"),
  });
  expect(result).toMatchObject({ exitCode: 0, steps: [], created: [], existing: [{ address: "cloudflare_zone.z" }] });
  expect(result.notChecked).toMatchObject([{ address: "cloudflare_zone_setting.ssl" }]);
});
