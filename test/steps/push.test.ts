import { appendFileSync, readdirSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { operator, SMALL } from "../support/estates/operator.js";
import { writeFiles } from "../support/files.js";
import { describeWithTerraform } from "../support/terraform.js";

const PUSH = "push --confirm test";

describeWithTerraform("writing to the backend", () => {
  test("nothing is lost to a blocked plan, a lock, a colleague's write or a race, and rollback restores the pulled state", async () => {
    const me = await operator();
    const { backend, backends } = me;
    // Without the rehearsal the zone settings are not imported, so the plan creates them.
    await me.ok("pull", "plan --no-rehearse", "approve", "run");
    expect(await me.cli("verify")).toMatchObject({
      exitCode: 2,
      stdout: expect.stringContaining("cloudflare_zone_setting.ssl"),
    });
    await me.refused(PUSH, "is blocked");
    const accepted = ["ssl", "zero_rtt"].map(
      (name) => `  - { address: cloudflare_zone_setting.${name}, change: create, reason: same value }\n`,
    );
    appendFileSync(join(me.folder, "tfmend.yaml"), `accept:\n${accepted.join("")}`);
    await me.ok("verify");

    const verified = me.read("working.tfstate");
    writeFiles(me.path(), { "working.tfstate": verified.replace("sessions", "edited") });
    await me.refused(PUSH, "has not been verified");
    writeFiles(me.path(), { "working.tfstate": verified });

    const unlock = backend.lockAsColleague();
    await me.refused(PUSH, "holds the backend's lock");
    unlock();

    backend.writeAsColleague((state) => state.resources.pop());
    await me.refused(PUSH, "has been written since the pull");
    await me.refused("pull", "would discard a repair that has been run");
    backend.text = SMALL;

    // The colleague writes after tfmend has looked, just as Terraform takes the lock.
    const stopRacing = backends.intercept(({ method }) => void (method === "LOCK" && backend.writeAsColleague()));
    await me.refused(PUSH, "Terraform refused the push");
    stopRacing();
    expect([backend.writes, Object.keys(backend.state.outputs)]).toEqual([[], ["colleague"]]);
    backend.text = SMALL;

    await me.ok(PUSH, "reset");
    const pushed = backend.text;
    backend.writeAsColleague((state) => state.resources.pop());
    await me.refused("rollback --confirm test", "A rollback would lose");
    backend.text = pushed;
    await me.refused("rollback", "--confirm test");
    await me.ok("rollback --confirm test");
    expect([backend.state.resources, backend.writes.length]).toEqual([JSON.parse(SMALL).resources, 2]);
    expect(readdirSync(me.path("backups"))).toHaveLength(1);
    await me.refused("rollback --confirm test", "No state has been pulled");
  });
});
