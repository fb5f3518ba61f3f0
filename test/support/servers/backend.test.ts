import { readFileSync } from "node:fs";
import { expect, onTestFinished, test } from "vitest";
import { startBackend } from "./backend.js";
import { fixture, scratch } from "../files.js";
import { describeWithTerraform, terraformEnv, terraformIn } from "../terraform.js";

describeWithTerraform("the http backend", () => {
  test("stores one state, honours a colleague's lock, and shows a colleague's write", async () => {
    const backend = await startBackend();
    onTestFinished(backend.close);
    const prod = backend.at("prod");
    const terraform = terraformIn(scratch({ "backend.tf": prod.hcl }), terraformEnv());
    const stateFile = fixture("small/v4.tfstate");
    await terraform("init");

    const release = prod.lockAsColleague();
    await expect(terraform("state", "push", stateFile)).rejects.toThrow("Error acquiring the state lock");
    expect(prod.writes).toEqual([]);

    release();
    await terraform("state", "push", stateFile);
    expect(prod.state.resources).toEqual(JSON.parse(readFileSync(stateFile, "utf8")).resources);
    expect(prod.writes).toEqual([prod.text]);
    expect(prod.lock).toBeUndefined();
    expect(backend.at("test").state).toBeUndefined();

    const { serial } = prod.state;
    prod.writeAsColleague();
    const pulled = JSON.parse((await terraform("state", "pull")).stdout);
    expect(pulled).toMatchObject({ serial: serial + 1, outputs: { colleague: {} } });
  });
});
