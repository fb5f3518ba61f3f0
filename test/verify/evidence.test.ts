import { expect, test } from "vitest";
import { tfmend } from "../support/cli.js";
import { fixture, scratch } from "../support/files.js";
import { change, planJson } from "../support/plans.js";

async function verify(...args) {
  return JSON.parse((await tfmend(["verify", ...args, "--format", "json"], { cwd: scratch() })).stdout);
}

const verifyText = (text) => verify(`${scratch({ "plan.json": text })}/plan.json`);
const levelsIn = ({ changes }) => changes.map(({ level }) => level);

test("an empty value or an injected default is harmless only on evidence", async () => {
  expect(levelsIn(await verify(fixture("cases/not-harmless.json")))).toEqual(Array(6).fill("blocked"));
  expect(levelsIn(await verify(fixture("cases/harmless.json")))).toEqual(Array(3).fill("harmless"));
});

test("a value that the provider's own upgrade has lost is not unset", async () => {
  const [plan, state] = ["plan.json", "original.tfstate"].map((name) => fixture("cases/lost-in-upgrade", name));
  const { verdict, changes } = await verify(plan, "--state", state, "--for", "launchdarkly/launchdarkly");
  expect([verdict, changes[0].reason]).toEqual([
    "blocked",
    expect.stringContaining("off_variation changes from 1 to 0"),
  ]);
});

test("an output's changed value is blocked, and its changed shape is for review", async () => {
  const output = (before, after) => ({ actions: ["update"], before, after, after_unknown: false });
  const outputs = { value: output("a.example.com", "a"), shape: output({ ttl: 1, old: "x" }, { ttl: 1 }) };
  expect((await verifyText(planJson([], { output_changes: outputs }))).changes).toMatchObject([
    { address: "output.value", level: "blocked" },
    { address: "output.shape", level: "review" },
  ]);
});

test("without a dry run, a PATCH beside a PUT is said to be unchecked, and the writes are counted", async () => {
  const update = (address) => change(address, ["update"], { id: "1", description: "" }, { id: "1", description: null });
  const [patch, put] = ["cloudflare_zero_trust_device_custom_profile.a", "cloudflare_zero_trust_gateway_policy.a"].map(
    update,
  );
  const [both, alone] = [await verifyText(planJson([patch, put])), await verifyText(planJson([put]))];
  expect([both.writes.length, both.warnings.join()]).toEqual([
    2,
    expect.stringContaining("order of the requests was not checked"),
  ]);
  expect(alone.warnings.join()).not.toContain("order");
});
