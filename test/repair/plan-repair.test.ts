import { existsSync, readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { sha256 } from "../../src/base/sha256.js";
import { writeRepair } from "../../src/index.js";
import { scratch, writeFiles } from "../support/files.js";
import { ACCOUNT, edgeText, entry, like, record, repairFor, ZONE } from "../support/states.js";

test("equal inputs give equal bytes, and the digest follows the state and the target", async () => {
  const [first, second] = [await repairFor(edgeText), await repairFor(edgeText)];
  expect(second.files).toEqual(first.files);
  expect(first.repair.source).toEqual({ lineage: JSON.parse(edgeText).lineage, serial: 39, sha256: sha256(edgeText) });
  expect(first.files.get("REVIEW.md")).toContain(`\nDigest: ${first.digest}\n`);
  const others = [await repairFor(edgeText.replace("scanner", "robot")), await repairFor(edgeText, { to: "5.21.0" })];
  expect(new Set([first, ...others].map(({ digest }) => digest)).size).toBe(3);
});

test("offline, IDs come from the state unconfirmed, and a tunnel route is not removed", async () => {
  const { repair, of } = await repairFor(edgeText, { to: "5.8.4" });
  const idOf = (address) => of("import").find((step) => step.address === address).id;
  expect(idOf("cloudflare_zone.main")).toBe(ZONE);
  expect(idOf("cloudflare_ruleset.waf")).toMatch(`zones/${ZONE}/`);
  expect(idOf("cloudflare_zero_trust_access_application.admin")).toMatch(`accounts/${ACCOUNT}/`);
  expect(idOf("cloudflare_zero_trust_device_custom_profile.engineers")).toBe(
    `${ACCOUNT}/514b4308-031b-62d1-0f3a-2fbaf347fbb7`,
  );
  expect(of("import").filter(({ evidence, confirmed }) => confirmed || !/unconfirmed/i.test(evidence))).toEqual([]);
  expect(repair.unresolved.map(({ address }) => address)).toEqual(["cloudflare_tunnel_route.office"]);
  expect(of("rm").length).toBe(of("import").length + 3);
  expect([...new Set(repair.steps.map(({ kind }) => kind))]).toEqual(["rm", "patch", "import"]);
});

test("a resource whose instances all move gets one block, and a mixed one a block for each", async () => {
  const records = [0, 1, 2].map((index) => record(`cloudflare_record.r[${index}]`, index));
  expect((await repairFor(records)).repair.movedBlocks).toMatchObject([
    { from: "cloudflare_record.r", to: "cloudflare_dns_record.r" },
  ]);
  const mixed = await repairFor(records, { decisions: { "cloudflare_record.r[1]": { action: "reimport" } } });
  expect(mixed.repair.movedBlocks.map(({ to }) => to)).toEqual([
    "cloudflare_dns_record.r[0]",
    "cloudflare_dns_record.r[2]",
  ]);
});

test("two addresses never get one object", async () => {
  const twins = [record("cloudflare_record.a", 1), record("cloudflare_record.b", 1)];
  expect((await repairFor(twins, { strategy: "reimport" })).repair).toMatchObject({ steps: [], unresolved: [{}, {}] });
  const pinned = await repairFor([twins[0], record("cloudflare_record.b", 2)], {
    decisions: { "cloudflare_record.b": { action: "reimport", id: `${ZONE}/${twins[0].attributes.id}` } },
  });
  expect(pinned.repair.unresolved).toMatchObject([
    { address: "cloudflare_record.b", reason: expect.stringContaining("cloudflare_record.a") },
  ]);
});

test("blocks that each set one setting of a zone under v4 can all do so under v5", async () => {
  const attributes = { id: "argo", zone_id: ZONE, smart_routing: "on", tiered_caching: "on" };
  const { repair, of } = await repairFor([
    entry("cloudflare_argo.a", attributes),
    entry("cloudflare_argo.b", attributes),
  ]);
  expect(repair.unresolved).toEqual([]);
  expect(of("import")).toMatchObject([
    { address: "cloudflare_argo_tiered_caching.a", id: ZONE },
    { address: "cloudflare_argo_tiered_caching.b", id: ZONE },
  ]);
});

test("a pinned ID in the wrong form is refused", async () => {
  const { repair } = await repairFor([record("cloudflare_record.a", 1)], {
    decisions: { "cloudflare_record.a": { action: "reimport", id: "only-one-part" } },
  });
  expect(repair).toMatchObject({
    steps: [],
    unresolved: [{ reason: expect.stringContaining("<zone_id>/<dns_record_id>") }],
  });
});

test("a patch that keeps a secret unwraps, renames and relocates, with guards and no secret", async () => {
  const provider = entry("cloudflare_access_identity_provider.a", {
    id: "i",
    account_id: ACCOUNT,
    name: "n",
    type: "github",
    config: [{ client_secret: "hunter2" }],
    scim_config: [],
  });
  const tunnel = like("cloudflare_tunnel.office");
  const { of, files } = await repairFor([provider, tunnel], { to: "5.8.4" });
  expect(of("patch")).toMatchObject([
    {
      to: "cloudflare_zero_trust_access_identity_provider.a",
      patch: [
        { op: "test" },
        { op: "test" },
        { op: "move", from: "/attributes/config/0" },
        { op: "replace", value: null },
      ],
    },
    { patch: expect.arrayContaining([{ op: "move", from: "/attributes/secret", path: "/attributes/tunnel_secret" }]) },
  ]);
  expect(files.get("REVIEW.md")).toContain("- config = [{...}]\n+ config = {...}");
  expect(
    [...files.values()].filter((text) => text.includes("hunter2") || text.includes(tunnel.attributes.secret)),
  ).toEqual([]);
});

test("REVIEW.md has every selector of a policy as v5 HCL, with references for IDs and without sensitive values", async () => {
  const token = like("cloudflare_access_service_token.ci");
  const include = [
    {
      everyone: true,
      email: ["a@example.com", "${b}"],
      service_token: [token.attributes.id],
      github: [{ name: "org", teams: ["x", "y"], identity_provider_id: "idp" }],
      certificate: false,
    },
  ];
  const hidden = [[{ type: "get_attr", value: "require" }]];
  const policy = like(
    "cloudflare_access_policy.example",
    { include, require: [{ ip: ["203.0.113.9/32"] }], session_duration: "1h" },
    { sensitive_attributes: hidden },
  );
  const review = (await repairFor([like("cloudflare_access_application.admin"), policy, token])).files.get("REVIEW.md");
  for (const rule of [
    "{ everyone = {} }",
    '{ email = { email = "$${b}" } }',
    "{ service_token = { token_id = cloudflare_zero_trust_access_service_token.ci.id } }",
    '{ github_organization = { name = "org", identity_provider_id = "idp", team = "y" } }',
    '{ ip = { ip = "(sensitive)" } }',
    "also sets session_duration",
  ]) {
    expect(review).toContain(rule);
  }
  expect(review).not.toContain("certificate");
});

test("a new repair replaces the files of the last, and no file of the user's", async () => {
  const folder = scratch({ "notes.txt": "mine" });
  await writeRepair(folder, await repairFor(edgeText, { to: "5.8.4" }));
  writeFiles(folder, { "04-mark-sensitive.sh": "# of the last repair" });
  await writeRepair(folder, await repairFor(edgeText));
  expect(readdirSync(folder).sort()).toEqual(["01-state-rm.sh", "REVIEW.md", "moved.tf", "notes.txt", "repair.json"]);

  const root = scratch({ "moved.tf": "# mine" });
  await expect(writeRepair(root, await repairFor(edgeText))).rejects.toThrow("tfmend did not write it");
  expect([readFileSync(join(root, "moved.tf"), "utf8"), existsSync(join(root, "repair.json"))]).toEqual([
    "# mine",
    false,
  ]);
});
