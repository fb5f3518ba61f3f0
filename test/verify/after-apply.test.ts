import { existsSync, readFileSync, statSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { cloudflare } from "../../src/cloudflare/pack.js";
import { loadPlaybook } from "../../src/playbook/load-playbook.js";
import { TypeFacts } from "../../src/type-facts/type-facts.js";
import { hashSecrets, secretPatternsIn } from "../../src/verify/after-apply/hash-secrets.js";
import { readApplyRecord } from "../../src/verify/apply-record.js";
import { startApi } from "../support/api.js";
import { tfmend } from "../support/cli.js";
import { operator } from "../support/estates/operator.js";
import { fixture, scratch, writeFiles } from "../support/files.js";
import { describeWithTerraform } from "../support/terraform.js";

const APPLY = ["apply", "-auto-approve", "-var-file=test.tfvars"];
const RECORD = fixture("stored-records/1.json");

/** Its apply writes one namespace, whose live object has a field that the provider does not know. */
async function writingOperator() {
  const me = await operator();
  const [path, namespace] = Object.entries(me.api.store).find(([one]) => one.includes("/kv/namespaces/"));
  const main = readFileSync(join(me.folder, "main.tf"), "utf8");
  writeFiles(me.folder, { "main.tf": main.replace(/(title += )"sessions"/, '$1"renamed"') });
  namespace.retention_days = 30;
  const accept = "accept:\n  - { address: cloudflare_workers_kv_namespace.sessions, change: title, reason: meant }\n";
  writeFiles(me.folder, { "tfmend.yaml": readFileSync(join(me.folder, "tfmend.yaml"), "utf8") + accept });
  return Object.assign(me, { live: () => me.api.store[path] });
}

describeWithTerraform("the check after the upgrade's apply", () => {
  test("names a dropped field with its old value, and keeps the next environment waiting until it is back", async () => {
    const me = await writingOperator();
    await me.ok("pull", "plan", "approve", "run", "verify", "push --confirm test");
    expect(statSync(me.path("before-apply.json")).mode & 0o777).toBe(0o600);
    await me.terraform(...APPLY);
    Reflect.deleteProperty(me.live(), "retention_days");

    const { exitCode, stdout } = await me.cli("verify");
    expect([exitCode, stdout]).toEqual([2, expect.stringMatching(/lost retention_days.* It was 30\. To restore it/)]);
    expect(existsSync(join(me.folder, "tfmend-receipts/test.json"))).toBe(false);
    await me.ok("reset");
    expect((await me.cli("verify")).exitCode).toBe(2);

    me.live().retention_days = 30;
    expect((await me.ok("verify")).stdout).toContain("applied and clean");
    me.live().retention_days = 7;
    expect((await me.ok("verify")).stdout).toContain("The written objects were as expected");
  });

  test("says so where there is no record", async () => {
    const me = await writingOperator();
    await me.ok("pull", "plan", "approve", "run", "verify", "verify --no-probe", "push --confirm test");
    await me.terraform(...APPLY);
    for (const time of ["first", "second"])
      expect((await me.ok("verify")).stdout, time).toContain("There is no record of the objects from before the apply");
  });

  test("is offered for an everyday apply too", async () => {
    const me = await writingOperator();
    await me.ok("pull", "plan", "approve", "run", "verify", "push --confirm test");
    await me.terraform("plan", "-out=tfplan", "-var-file=test.tfvars");
    await me.ok("verify tfplan --as-planned --record before.json");
    await me.terraform("apply", "tfplan");
    me.live().retention_days = 30;
    await me.ok("verify --as-planned --applied before.json");
    me.live().retention_days = 1;
    const changed = await me.cli("verify --as-planned --applied before.json");
    expect([changed.exitCode, changed.stdout]).toEqual([2, expect.stringContaining("retention_days has changed")]);
    await me.refused("verify --applied nothing.json", "There is no record at nothing.json");
    await me.refused("verify --applied main.tf", "is not a record");
  });
});

// The record is in format 1, and is never edited.
test.each([
  ["nothing", () => undefined, undefined],
  ["a time stamp", (one) => (one.modified_on = "2030-01-01T00:00:00Z"), undefined],
  ["the planned ttl", (one) => (one.ttl = 60), undefined],
  ["an empty value that is spelled out", (one) => Object.assign(one, { comment: "", new_switch: false }), undefined],
  ["the content", (one) => (one.content = "192.0.2.9"), 'It was "192.0.2.1"'],
  ["a nested setting", (one) => (one.settings = {}), '`{"settings":{"ipv4_only":true}}`'],
  ["a field that the API sets by itself", (one) => delete one.zone_name, undefined],
  ["a new value", (one) => (one.region = "eu"), "has gained region"],
  ["a secret", (one) => (one.signing_key = "another-secret"), "only a hash"],
])("a change of %s is told apart", async (_, change, words) => {
  const [{ path, reply }] = JSON.parse(readFileSync(RECORD, "utf8")).objects;
  const api = await startApi({ [path]: { ...reply, signing_key: "not-a-secret" } });
  change(api.store[path]);
  const { exitCode, all } = await tfmend(["verify", "--applied", RECORD], { cwd: scratch(), env: api.env });
  await api.close();
  expect([exitCode, all]).toEqual([words ? 2 : 0, expect.stringContaining(words ?? "Nothing unexpected")]);
  expect(all).not.toMatch(/another-secret|not-a-secret/);
});

/** The exit code of the check of one object, which was `reply` before the apply and is `live` now. */
async function exitCodeFor(type, reply, live, foretold = []) {
  const stored = JSON.parse(readFileSync(RECORD, "utf8"));
  const object = { ...stored.objects[0], address: `cloudflare_${type}.main`, hashed: [], reply, foretold };
  const cwd = scratch({ "record.json": JSON.stringify({ ...stored, objects: [object] }) });
  const api = await startApi({ [object.path]: live });
  const { exitCode } = await tfmend(["verify", "--applied", "record.json"], { cwd, env: api.env }).finally(api.close);
  return exitCode;
}

test("a field that only replies have may change, and may not go", async () => {
  const reply = { name: "example.com", support_subaddress: true };
  expect(await exitCodeFor("email_routing_dns", reply, { ...reply, support_subaddress: false })).toBe(0);
  expect(await exitCodeFor("email_routing_dns", reply, { name: "example.com" })).toBe(2);
});

test.each([
  [false, true, 0],
  [true, false, 2],
  [true, undefined, 2],
])("a switch that the API sets by itself, going from %s to %s, gives exit code %s", async (from, to, exitCode) => {
  const tunnel = (enabled) => ({
    config: {
      ingress: [{ service: "http_status:404" }],
      "warp-routing": enabled === undefined ? undefined : { enabled },
    },
  });
  expect(await exitCodeFor("zero_trust_tunnel_cloudflared_config", tunnel(from), tunnel(to))).toBe(exitCode);
});

test("a record's content may follow an edit of its data, and may not change without one", async () => {
  const record = (weight, content) => ({ type: "SRV", data: { weight, port: 5060 }, content });
  const before = record(5, "5 5060");
  expect(await exitCodeFor("dns_record", before, record(7, "7 5060"), ["data.weight"])).toBe(0);
  expect(await exitCodeFor("dns_record", before, record(5, "7 5060"), ["ttl"])).toBe(2);
});

test("a rule's ref may follow its new ID, unless it had a ref of its own", async () => {
  const ruleset = (id, ref) => ({ kind: "zone", rules: [{ id, ref, action: "block", expression: "true" }] });
  expect(await exitCodeFor("ruleset", ruleset("a1", "a1"), ruleset("b2", "b2"))).toBe(0);
  expect(await exitCodeFor("ruleset", ruleset("a1", "own"), ruleset("b2", "b2"))).toBe(2);
});

test("a secret keeps its hash where the API spells its place another way", () => {
  const [before, after] = [{ include: ["u"] }, { include: { list: ["u"] } }].map((reply) =>
    hashSecrets(reply, ["include"], "salt"),
  );
  expect(after.include.list).toEqual(before.include);
});

test("a record that was saved again as UTF-16 still opens", async () => {
  const cwd = scratch({ "record.json": Buffer.from(`\uFEFF${readFileSync(RECORD, "utf8")}`, "utf16le") });
  expect(await readApplyRecord(join(cwd, "record.json"))).toEqual(await readApplyRecord(RECORD));
});

test("the record holds no secret: none that the playbook, the plan, the state or a field's name points to", async () => {
  const reply = {
    name: "plain",
    config: { client_secret: "by-playbook", client_id: "by-plan" },
    url: "https://example.com/?key=from-the-state",
    apiToken: "by-name",
    signing_key: "by-name",
    API_KEY: "by-name",
    apikey: "by-name",
    cache_key: { header: "plain" },
  };
  const address = { type: "cloudflare_zero_trust_access_identity_provider" };
  const change = { address, before: reply, after: reply, sensitive: [["config", "client_id"]] };
  const facts = new TypeFacts(await loadPlaybook(cloudflare), undefined, change);
  const hashed = hashSecrets(reply, secretPatternsIn(reply, { facts, secrets: ["from-the-state"] }), "salt");
  expect([hashed.name, hashed.cache_key.header]).toEqual(["plain", "plain"]);
  expect(JSON.stringify(hashed)).not.toMatch(/by-\w+|from-the-state/);
});
