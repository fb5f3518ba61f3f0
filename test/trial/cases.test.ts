import { cpSync, readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, onTestFinished, test } from "vitest";
import { compareFolders } from "../generation/compare-folders.js";
import { convertFolder } from "../generation/convert-folder.js";
import { readOldSchema } from "../generation/old-schema.js";
import { filesIn, fixture, scratch } from "../support/files.js";
import { describeWithRealProvider, REAL_PROVIDER } from "../support/terraform.js";
import { openRig, requireProviderIn } from "./rig.js";
import { applyUnderV4, tryUpgrade, upgradeToPush } from "./upgrade.js";

const previous = process.env.TFMEND_TEST_PREVIOUS_PROVIDER;

async function trial(folder) {
  const rig = await openRig(folder, { previous, target: REAL_PROVIDER, into: scratch() });
  onTestFinished(rig.close);
  return tryUpgrade(rig);
}

(previous ? describeWithRealProvider : describe.skip)("from a real v4 apply to an empty v5 plan", () => {
  test.each(readdirSync(fixture("cases/configs")))("%s keeps every object and output", async (name) => {
    expect((await trial(fixture("cases/configs", name))).faults).toEqual([]);
  });

  const meanings = readdirSync(fixture("cases/meaning"));

  test.each(meanings)("%s keeps its meaning with a state", async (name) => {
    expect((await trial(fixture("cases/meaning", name))).faults).toEqual([]);
  });

  test.each(meanings)("%s keeps its meaning without one", async (name) => {
    const [before, into] = [filesIn(fixture("cases/meaning", name)), scratch()];
    const folder = scratch(before);
    requireProviderIn(folder);
    const said = (await convertFolder(folder)).map(({ text }) => text);
    const options = { previous, target: REAL_PROVIDER, into, schema: await readOldSchema(previous, into) };
    expect(await compareFolders({ before, after: filesIn(folder), said }, options)).toEqual([]);
  });

  test("a conversion that gives one Worker's secret to another is blocked", async () => {
    const rig = await openRig(fixture("cases/meaning/secret-for-one"), {
      previous,
      target: REAL_PROVIDER,
      into: scratch(),
    });
    onTestFinished(rig.close);
    await applyUnderV4(rig);
    cpSync(fixture("cases/secret-for-all.tf"), join(rig.folder, "main.tf"));
    await expect(upgradeToPush(rig, { prefers: ["Decide later"] })).rejects.toThrow(
      'api["preview"]: bindings gains "PAYMENTS_KEY"',
    );
  });

  test("the first apply writes at most 5% of the estate", { timeout: 900_000 }, async () => {
    const folder = scratch({ "terraform.tfvars": readFileSync(fixture("estate/test.tfvars")) });
    cpSync(fixture("estate/v4"), folder, { recursive: true });
    const { faults, instances, writes } = await trial(folder);
    expect([faults, writes.length <= instances / 20]).toEqual([[], true]);
  });
});
