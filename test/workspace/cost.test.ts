import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { sharedLog } from "../../src/cloudflare/api/shared-log.js";
import { cloudflare } from "../../src/cloudflare/pack.js";
import { paced } from "../../src/workspace/copy/pace.js";
import { apiError } from "../support/api.js";
import { scratch, writeFiles } from "../support/files.js";
import { operator } from "../support/estates/operator.js";
import { describeWithTerraform } from "../support/terraform.js";

/** An operator whose Terraform notes the flags of each plan. */
async function watchedOperator() {
  const notes = join(scratch({ plans: "" }), "plans");
  const wrapper = `#!/bin/sh\n[ "$1" != plan ] || echo "$*" >>'${notes}'\nexec terraform "$@"\n`;
  const me = await operator({ files: { "tf.sh": wrapper } });
  const settings = readFileSync(join(me.folder, "tfmend.yaml"), "utf8");
  writeFiles(me.folder, { "tfmend.yaml": `terraform: [./tf.sh]\n${settings}` });
  return Object.assign(me, { plans: () => readFileSync(notes, "utf8").trim().split("\n") });
}

test("a burst waits for room, says why, and is counted even where it fails", async () => {
  const log = sharedLog({ XDG_CACHE_HOME: scratch(), TFMEND_RATE_LIMIT: "100/2" });
  const lines = [];
  const pacing = { pack: { ...cloudflare, service: { requestLog: () => log } }, say: (line) => lines.push(line) };
  const burst = { name: "the plan", requests: 50 };
  await expect(paced(burst, pacing, () => Promise.reject(new Error("broken")))).rejects.toThrow("broken");
  expect(lines).toEqual([]);
  expect(await paced(burst, pacing, async () => log.used)).toBe(50);
  expect(lines.slice(0, 2)).toEqual([
    expect.stringMatching(/^Waiting \d seconds? for Cloudflare's rate limit of 100 requests in 2 seconds\.$/),
    "About 50 have been used, and the plan needs about 50.",
  ]);
});

describeWithTerraform("the cost of the flow", () => {
  test("only verify refreshes, and every request of the flow is counted for the next command", async () => {
    const me = await watchedOperator();
    Object.assign(me.env, { XDG_CACHE_HOME: scratch(), TFMEND_RATE_LIMIT: "100000/9000" });
    const recordReads = () => me.api.requests.filter(({ path }) => /dns_records\/\w/.test(path)).length;
    await me.ok("pull", "plan");
    expect([me.plans(), recordReads()]).toEqual([[expect.stringContaining("-refresh=false")], 0]);
    await me.ok("approve", "run", "verify");
    expect(me.plans().at(-1)).not.toMatch(/-refresh|-parallelism/);
    expect(recordReads()).toBeGreaterThan(0);
    expect(sharedLog(me.env).used).toBeGreaterThanOrEqual(me.api.requests.length);

    const { stderr } = await me.cli("verify --no-probe", { env: { TFMEND_RATE_LIMIT: "5/1" } });
    expect(stderr).toContain("more than Cloudflare's rate limit allows");
    expect(me.plans().at(-1)).toContain("-parallelism=1");
  });

  test("a rehearsal that fails without a refresh is made again in full", async () => {
    const me = await watchedOperator();
    // The first request once a plan has begun is the provider's, for an import of the quick plan.
    const stop = me.api.intercept(() => me.plans()[0] && stop() && apiError(403, "Not now"));
    await me.ok("pull", "plan --strategy reimport");
    expect(me.plans()[0]).toContain("-refresh=false");
    expect(me.plans().at(-1)).not.toContain("-refresh=false");
    expect(me.read("repair/repair.json")).toContain("cloudflare_zone_setting.");
  });
});
