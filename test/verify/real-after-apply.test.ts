import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { estate } from "../support/estates/estate.js";
import { describeWithRealProvider } from "../support/terraform.js";
import { edit, upgraded } from "./edit-estate.js";
import { EVERYDAY_EDITS, WHOLE_OBJECTS } from "./everyday-edits.js";

const LONG = { timeout: 1_800_000 };
const recordAt = (...path) => JSON.parse(readFileSync(join(...path), "utf8"));

describeWithRealProvider("the check after an apply of the real provider", () => {
  test("names a field that the API drops and the provider does not read", LONG, async () => {
    const me = await estate();
    const pools = Object.keys(me.api.store).filter((path) => /\/pools\/\w+$/.test(path));
    for (const path of pools) me.api.store[path].drain_seconds = 45;
    await me.enter("test");
    await me.repair();
    await me.ok("verify");
    await me.ok("push", "--confirm", "test");
    await me.apply();
    const written = recordAt(me.folder, ".tfmend/test/before-apply.json").objects.map(({ path }) => path);
    for (const path of written) Reflect.deleteProperty(me.api.store[path], "drain_seconds");

    await me.plan("-detailed-exitcode");
    const { exitCode, stdout } = await me.cli("verify");
    expect([exitCode, stdout]).toEqual([2, expect.stringMatching(/lost\s+drain_seconds[^]*It\s+was\s+45/)]);
    await me.enter("staging");
    await me.ok("pull");
    expect((await me.cli("push", "--confirm", "staging")).exitCode).toBe(1);
  });

  test("raises no alarm after any of twenty everyday applies", LONG, async () => {
    const me = await upgraded();
    await me.ok("verify");
    for (const [file, from, to] of WHOLE_OBJECTS) edit(me, file, from, to);
    await me.apply();
    const alarms = [];
    for (const [name, file, from, to] of EVERYDAY_EDITS) {
      edit(me, file, from, to);
      await me.plan("-out=tf.plan", `-target=cloudflare_${name}`);
      await me.ok("verify", "tf.plan", "--as-planned", "--record", "before.json");
      await me.terraform("apply", "tf.plan");
      expect(recordAt(me.folder, "before.json").objects.length, name).toBeGreaterThan(0);
      const { stdout } = await me.cli("verify", "--as-planned", "--applied", "before.json", "--format", "json");
      alarms.push(...JSON.parse(stdout).changes.filter(({ level }) => level !== "harmless"));
    }
    expect([EVERYDAY_EDITS.length, alarms]).toEqual([20, []]);
  });
});
