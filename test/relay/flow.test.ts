import { appendFileSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { openRequestLog } from "../../src/cloudflare/api/open-request-log.js";
import { apiError } from "../support/api.js";
import { ONE_MORE_NAMESPACE, operator } from "../support/estates/operator.js";
import { scratch, writeFiles } from "../support/files.js";
import { describeWithTerraform } from "../support/terraform.js";

/**
 * An operator whose wrapper notes the API's address and the flags of each plan and import. `line` runs before
 * Terraform.
 */
async function watchedOperator(line = "") {
  const notes = join(scratch({ runs: "" }), "runs");
  const noted = `case "$1" in plan | import) echo "$CLOUDFLARE_BASE_URL \${TFMEND_IMPORT_SECONDS:-} $*" >>'${notes}' ;; esac`;
  const me = await operator({ files: { "tf.sh": `#!/bin/sh\n${noted}\n${line}\nexec terraform "$@"\n` } });
  appendFileSync(join(me.folder, "tfmend.yaml"), "terraform: [./tf.sh]\n");
  return Object.assign(me, { runs: () => readFileSync(notes, "utf8").trim().split("\n") });
}

const isRecordRead = ({ path }) => path.includes("/dns_records");

describeWithTerraform("the flow behind the relay", () => {
  test("every plan and import goes through it, only verify refreshes, and each request is counted once", async () => {
    const me = await watchedOperator();
    Object.assign(me.env, { XDG_CACHE_HOME: scratch(), TFMEND_RATE_LIMIT: "100000/9000" });
    await me.ok("pull", "plan");
    expect([me.runs(), me.api.requests.filter(isRecordRead)]).toEqual([
      [expect.stringContaining("-refresh=false")],
      [],
    ]);
    await me.ok("approve", "run", "verify");
    expect(me.runs().at(-1)).not.toContain("-refresh");
    expect(me.runs().filter((run) => !/^http:\/\/127\.0\.0\.1:\d+\/[\da-f-]{36} /.test(run))).toEqual([]);
    expect(me.runs().some((run) => / 0 (?:import|plan) /.test(run))).toBe(true);
    expect(me.api.requests.filter(isRecordRead)).toHaveLength(2);
    // The dry run reads one object ahead, and may cancel that request before it arrives.
    expect([0, 1]).toContain(openRequestLog(me.env).used - me.api.requests.length);
  });

  test("each verification reads afresh, and one whose read got no answer gives no verdict", async () => {
    const me = await operator();
    await me.ok("pull", "plan", "approve", "run", "verify");
    const record = Object.entries(me.api.store).findLast(([path]) => path.includes("/dns_records/"))[1];
    record.content = "changed.example.com";
    expect((await me.cli("verify")).exitCode).toBe(2);

    me.api.intercept((request) => isRecordRead(request) && { hangUp: true });
    await me.refused("verify", "The plan cannot be trusted");
    await me.refused("push --confirm test", "not been verified");
  });

  test("a verification that is killed with its relay loses nothing", async () => {
    const me = await operator();
    await me.ok("pull", "plan", "approve", "run", "verify");
    const copy = me.read("working.tfstate");
    const running = me.cli("verify");
    const stop = me.api.intercept((request) => isRecordRead(request) && running.kill("SIGKILL") && { hangUp: true });
    expect((await running).signal).toBe("SIGKILL");
    stop();
    await me.refused("push --confirm test", "not been verified");
    await me.ok("verify", "push --confirm test");
    expect(me.read("working.tfstate")).toBe(copy);
  });

  test("terraform apply behind it writes nothing, with a token that may", async () => {
    const me = await operator();
    await me.ok("pull", "plan", "approve", "run", "verify", "push --confirm test");
    writeFiles(me.folder, { "more.tf": ONE_MORE_NAMESPACE });
    expect((await me.cli("relay -- terraform plan -detailed-exitcode -var-file=test.tfvars")).exitCode).toBe(2);
    const applied = await me.cli("relay -- terraform apply -auto-approve -var-file=test.tfvars");
    expect([applied.exitCode, me.api.writes()]).toEqual([1, []]);
    expect(applied.stderr).toContain("The relay passes only GET");
  });

  test("a wrapper that sets the API's address itself is noticed", async () => {
    const me = await watchedOperator('export CLOUDFLARE_BASE_URL="$OWN_URL"');
    me.env.OWN_URL = me.api.url;
    const { stderr } = await me.ok("pull", "plan", "approve", "run", "verify");
    expect(stderr).toContain("No request of this plan went through the relay");
  });

  test("doctor names a base_url, and the reads that need a Write permission", async () => {
    const me = await operator();
    const state = JSON.parse(me.backend.text);
    const attributes = { id: "1", zone_id: "z" };
    state.resources.push({ ...state.resources[0], type: "cloudflare_logpush_job", instances: [{ attributes }] });
    me.backend.text = JSON.stringify(state);
    writeFiles(me.folder, {
      "other.tf": 'provider "cloudflare" {\n  alias = "b"\n  base_url = "http://127.0.0.1:9"\n}\n',
    });
    const { stdout } = await me.cli("doctor");
    expect(stdout).toContain("Logs Write, for cloudflare_logpush_job");
    expect(stdout).toContain("other.tf:1 sets `base_url`");
  });

  test("a rehearsal that fails without a refresh is made again in full", async () => {
    const me = await watchedOperator();
    // A request once a plan has begun is the provider's, for an import of the quick plan.
    me.api.intercept(() => me.runs().length === 1 && me.runs()[0] && apiError(403, "Not now"));
    await me.ok("pull", "plan --strategy reimport");
    expect(me.runs()[0]).toContain("-refresh=false");
    expect(me.runs().at(-1)).not.toContain("-refresh=false");
    expect(me.read("repair/repair.json")).toContain("cloudflare_zone_setting.");
  });
});
