import { describe, expect, onTestFinished, test } from "vitest";
import { enforceRateLimit, readOnlyToken } from "../support/api/limits.js";
import { estate } from "../support/estates/estate.js";
import { fixture, scratch } from "../support/files.js";
import { describeWithRealProvider, REAL_PROVIDER } from "../support/terraform.js";
import { openRig } from "../trial/rig.js";
import { applyUnderV4, upgradeToPush } from "../trial/upgrade.js";
import { edit, upgraded } from "../verify/edit-estate.js";
import { tfmend } from "../support/cli.js";

const previous = process.env.TFMEND_TEST_PREVIOUS_PROVIDER;
const SLOW = { timeout: 900_000 };

/** Applied under v4 with a token that may write. From then on, the token has every Read permission and no other. */
async function readOnlyRig(name, prepare) {
  const rig = await openRig(fixture("cases/permissions", name), { previous, target: REAL_PROVIDER, into: scratch() });
  onTestFinished(rig.close);
  prepare?.(rig.api);
  await applyUnderV4(rig);
  const mayWrite = { env: { ...rig.env } };
  rig.env.CLOUDFLARE_API_TOKEN = readOnlyToken(rig.api);
  return Object.assign(rig, { apply: () => rig.terraform(["apply", "-auto-approve"], [0], mayWrite) });
}

(previous ? describeWithRealProvider : describe.skip)("a token that may only read", () => {
  test("takes a tunnel's token to an empty plan, and its server is not replaced", SLOW, async () => {
    const rig = await readOnlyRig("token-consumer");
    expect(await upgradeToPush(rig)).toMatchObject({ decisions: [], verdict: "clean" });
    expect((await rig.apply()).stdout).toContain("0 added, 0 changed, 0 destroyed");
    await rig.terraform(["plan", "-detailed-exitcode"]);
    expect((await rig.tfmend(["verify"])).stdout).toContain("applied and clean");
  });

  test("gets to the push where the tunnel's token cannot be worked out", SLOW, async () => {
    const opaque = { body: { success: true, result: "not-a-secret-of-another-form" } };
    const isFirstToken = ({ path, headers }) => path.endsWith("/token") && !headers.authorization.includes("read-only");
    const rig = await readOnlyRig("token-consumer", (api) => api.intercept((one) => isFirstToken(one) && opaque));
    const { all } = await rig.answering(["upgrade"], [0]);
    expect(all).toContain("so the plan has their values from the pulled state");
    expect((await rig.apply()).stdout).toContain("0 added, 0 changed, 0 destroyed");
  });

  test("is told by doctor what a Logpush job needs, before anything is pulled", SLOW, async () => {
    const rig = await readOnlyRig("logpush");
    expect((await rig.tfmend(["doctor"], [2])).stdout).toContain("Logs Write, for cloudflare_logpush_job");
  });
});

describeWithRealProvider("the real provider behind the relay", () => {
  test.each([
    ["says how many are left", true, {}],
    ["says nothing", false, { TFMEND_RATE_LIMIT: "18/2" }],
  ])("an estate of five times the quota meets no refusal from an API that %s", SLOW, async (_, tells, env) => {
    const me = await estate();
    Object.assign(me.env, { XDG_CACHE_HOME: scratch(), ...env });
    const refused = enforceRateLimit(me.api, { requests: 18, seconds: 2, tells });
    await me.enter("test");
    await me.repair();
    await me.ok("verify");
    await me.ok("push", "--confirm", "test");
    expect([refused, me.api.requests.length >= 5 * 18]).toEqual([[], true]);
  });

  test("plans as without it, cannot apply, and its saved plan applies without it", SLOW, async () => {
    const me = await upgraded();
    edit(me, "dns.tf", '"192.0.2.1"', '"192.0.2.2"');
    const relay = (...args) => tfmend(["relay", "--", "terraform", ...args], { cwd: me.folder, env: me.env });
    const changesIn = async (file) => JSON.parse((await me.terraform("show", "-json", file)).stdout).resource_changes;
    await me.plan("-out=plain.plan");
    expect((await relay("plan", "-var-file=test.tfvars", "-detailed-exitcode", "-out=relayed.plan")).exitCode).toBe(2);
    expect(await changesIn("relayed.plan")).toEqual(await changesIn("plain.plan"));

    const writes = me.api.writes().length;
    const refused = await relay("apply", "-auto-approve", "-var-file=test.tfvars");
    expect([refused.exitCode, me.api.writes().length]).toEqual([1, writes]);
    expect(refused.stderr).toContain("The relay passes only GET");

    await relay("plan", "-var-file=test.tfvars", "-out=relayed.plan");
    await me.terraform("apply", "relayed.plan");
    expect(me.api.writes().length).toBe(writes + 1);
  });
});
