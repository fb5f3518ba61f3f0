import { cpSync, existsSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test, vi } from "vitest";
import { tfmend } from "../support/cli.js";
import { fixture, scratch } from "../support/files.js";
import { smallEstate } from "../support/estates/small-estate.js";
import { record, stateText } from "../support/states.js";
import { describeWithTerraform } from "../support/terraform.js";
import { recordedStarts, writeProvider } from "../support/write-provider.js";

const STATE = fixture("small/v4.tfstate");
const TUNNEL = "cloudflare_tunnel.office";
const NAMESPACE = "cloudflare_workers_kv_namespace.sessions";
const isRunning = ({ pid }) => existsSync(`/proc/${pid}`) && !/\) Z /.test(readFileSync(`/proc/${pid}/stat`, "utf8"));

function probe(misbehaviour = {}, env = {}) {
  const folder = scratch();
  const recordTo = join(folder, "starts");
  const running = tfmend(
    ["analyse", STATE, "--format", "json", "--provider", writeProvider(folder, { recordTo, ...misbehaviour })],
    { env },
  );
  return { running, starts: () => recordedStarts(recordTo) };
}

async function rowsWith(misbehaviour) {
  const { stdout, all } = await probe(misbehaviour).running;
  return { all, ...Object.fromEntries(JSON.parse(stdout).instances.map((row) => [row.address, row])) };
}

const actions = (stdout) => JSON.parse(stdout).instances.map(({ address, action }) => `${address} ${action}`);

test("the binary and the catalog give the same actions, and the binary gets no credentials and does not outlive the command", async () => {
  const { running, starts } = probe({}, { CLOUDFLARE_API_TOKEN: "token-marker", AWS_SECRET_ACCESS_KEY: "key-marker" });
  const { stdout } = await running;
  expect(JSON.parse(stdout)).toMatchObject({
    basis: "provider",
    target: "5.22.0",
    basisReason: expect.stringContaining("--provider"),
  });
  expect(actions(stdout)).toEqual(actions((await tfmend(["analyse", STATE, "--format", "json"])).stdout));
  expect(starts()).toHaveLength(1);
  expect(JSON.stringify(starts())).not.toMatch(/marker|CLOUDFLARE/);
  await vi.waitFor(() => expect(starts().filter(isRunning)).toEqual([]), 20_000);
});

test("a large state shows its progress, and is shared among fresh processes that all end", async () => {
  const folder = scratch();
  const recordTo = join(folder, "starts");
  const input = stateText(Array.from({ length: 1200 }, (_, index) => record(`cloudflare_record.r[${index}]`, index)));
  const result = await tfmend(["analyse", "-", "--provider", writeProvider(folder, { recordTo })], { input });
  expect(result).toMatchObject({
    stdout: expect.stringContaining("1200 move"),
    stderr: expect.stringContaining("600 of 1200"),
  });
  expect(recordedStarts(recordTo)).toHaveLength(2);
  await vi.waitFor(() => expect(recordedStarts(recordTo).filter(isRunning)).toEqual([]), 20_000);
});

test("a provider that fails on an instance which the catalog thinks fine is believed", async () => {
  const rows = await rowsWith({ refuseOn: "sessions" });
  expect(rows[NAMESPACE]).toMatchObject({ action: "reimport", findings: [{ rule: "upgrade-refused" }] });
});

test("a crash is a finding for its instance alone", async () => {
  const { all, ...rows } = await rowsWith({ crashOn: "mx1.example.net" });
  const crashed = Object.values(rows).filter(({ findings }) => findings.some(({ rule }) => rule === "provider-crash"));
  expect(crashed.map(({ address, action }) => `${address} ${action}`)).toEqual(["cloudflare_record.mx[1] reimport"]);
  expect(rows["cloudflare_record.mx[0]"].action).toBe("move");
  expect(all).toContain("panic");
});

test("a secret that a move drops silently is an error, and the token that can be read again is not", async () => {
  const lossy = (await rowsWith({ drop: "tunnel_secret" }))[TUNNEL];
  expect(lossy.findings).toContainEqual(
    expect.objectContaining({ rule: "silent-loss", severity: "error", message: expect.stringContaining("secret") }),
  );
  expect(lossy.action).not.toBe("move");
  expect((await rowsWith({}))[TUNNEL].action).toBe("move");
});

test("an identifying attribute that an upgrade drops is an error", async () => {
  const { findings } = (await rowsWith({ drop: "account_id" }))[NAMESPACE];
  expect(findings).toMatchObject([
    { rule: "silent-loss", severity: "error", message: expect.stringContaining("account_id") },
  ]);
});

test("diagnostics are shown without secrets", async () => {
  const { attributes } = JSON.parse(readFileSync(STATE, "utf8")).resources.find(
    ({ type }) => type === "cloudflare_tunnel",
  ).instances[0];
  const { all } = await rowsWith({ echoOn: attributes.id });
  expect(all).toContain("(sensitive)");
  expect([attributes.secret, attributes.tunnel_token].filter((secret) => all.includes(secret))).toEqual([]);
});

test.each([
  [{ protocol: 4 }, "speaks plugin protocol 4", {}],
  [{ silent: true }, "did not answer within", { TFMEND_PROVIDER_TIMEOUT: "2" }],
  [{ hangOn: "sessions" }, "did not answer within", { TFMEND_PROVIDER_TIMEOUT: "3" }],
])("a provider with %j gets a clear error, and is ended", async (misbehaviour, cause, env) => {
  const { running, starts } = probe(misbehaviour, env);
  expect(await running).toMatchObject({ exitCode: 1, stdout: "", stderr: expect.stringContaining(cause) });
  await vi.waitFor(() => expect(starts().filter(isRunning)).toEqual([]), 20_000);
});

test.each([
  ["program", "is not a Terraform provider"],
  ["text", "cannot be run"],
  ["nothing", "does not exist"],
])("a --provider that is %s gets a clear error", async (name, cause) => {
  const folder = scratch({ program: "#!/bin/sh\necho hello\n", text: "hello" });
  expect(await tfmend(["analyse", STATE, "--provider", join(folder, name)])).toMatchObject({
    exitCode: 1,
    stderr: expect.stringContaining(cause),
  });
});

test("Ctrl-C ends the provider too", async () => {
  const { running, starts } = probe({ hangOn: "sessions" });
  await vi.waitFor(() => expect(starts()).toHaveLength(1), 60_000);
  running.kill("SIGINT");
  expect((await running).signal).toBe("SIGINT");
  await vi.waitFor(() => expect(starts().filter(isRunning)).toEqual([]), 20_000);
});

describeWithTerraform("in an initialised folder", () => {
  const basisIn = async (cwd, env, ...args) =>
    JSON.parse((await tfmend(["analyse", STATE, "--format", "json", ...args], { cwd, env })).stdout).basis;

  test("the installed release is asked, but only when it is the target", async () => {
    const { folder, terraform } = await smallEstate("v5");
    expect(await basisIn(folder)).toBe("catalog");
    await terraform("init");
    expect([
      await basisIn(folder),
      await basisIn(folder, {}, "--to", "5.8.4"),
      await basisIn(folder, {}, "--no-probe"),
    ]).toEqual(["provider", "catalog", "catalog"]);
  });

  test("it is found under TF_DATA_DIR and in the plugin cache", async () => {
    const { folder, terraform } = await smallEstate("v5");
    await terraform("init");
    const [elsewhere, data] = [scratch(), scratch()];
    cpSync(join(folder, ".terraform.lock.hcl"), join(elsewhere, ".terraform.lock.hcl"));
    cpSync(join(folder, ".terraform"), data, { recursive: true });
    expect(await basisIn(elsewhere, { TF_DATA_DIR: data })).toBe("provider");
    expect(await basisIn(elsewhere, { TF_PLUGIN_CACHE_DIR: join(data, "providers") })).toBe("provider");
  });
});
