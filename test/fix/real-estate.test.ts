import { cpSync } from "node:fs";
import { describe, expect, test } from "vitest";
import { run } from "../support/cli.js";
import { ENVIRONMENTS, estate } from "../support/estates/estate.js";
import { fixture, scratch } from "../support/files.js";
import { meaningOf } from "../support/meaning.js";
import { describeWithRealProvider } from "../support/terraform.js";

const CONVERTER = process.env.TFMEND_TEST_TF_MIGRATE;
const CONVERT =
  "migrate --source-version v4 --target-version v5 --recursive --no-backup --skip-version-check --skip-phase-check --target-provider-version 5.22.0";
const NAMES = process.env.TFMEND_TEST_ENVIRONMENTS?.split(",") ?? ENVIRONMENTS;

if (!CONVERTER) process.stderr.write("SKIPPED: TFMEND_TEST_TF_MIGRATE is not set, so no conversion is mended.\n");

/** The estate as tf-migrate leaves it, with the v4 configuration in git's history. */
async function converted() {
  const folder = scratch();
  cpSync(fixture("estate/v4"), folder, { recursive: true });
  const git = (...args) => run("git", args, { cwd: folder, reject: true });
  await git("init", "-q");
  await git("add", ".");
  await git("-c", "user.name=test", "-c", "user.email=test@example.com", "commit", "-qm", "v4");
  await run(CONVERTER, CONVERT.split(" "), { cwd: folder, reject: true });
  return estate(folder);
}

(CONVERTER ? describeWithRealProvider : describe.skip)("the estate, straight from tf-migrate", () => {
  test("needs `fix --write` and no other edit to reach an empty plan", { timeout: 1_800_000 }, async () => {
    const me = await converted();
    const before = structuredClone(me.api.store);
    for (const name of NAMES) {
      await me.enter(name);
      await me.ok("pull");
      const diff = await me.ok("fix", "--write");
      expect(diff === "").toBe(name !== NAMES[0]);
      await me.terraform("fmt", "-check", "-recursive");

      await me.repair();
      await me.cli("verify");
      await me.ok("fix", "--write");
      const verdict = await me.cli("verify");
      expect(verdict.exitCode, verdict.all).toBe(0);
      expect(await me.ok("fix")).toBe("");
      await me.ok("push", "--confirm", name);
      await me.apply();
      expect((await me.plan()).stdout).toContain("No changes.");
      expect(await me.ok("verify")).toContain("applied and clean");
    }
    expect(meaningOf(me.api.store)).toEqual(meaningOf(before));
  });
});
