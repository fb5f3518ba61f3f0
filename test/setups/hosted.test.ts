import { appendFileSync, rmSync } from "node:fs";
import { join } from "node:path";
import { expect, onTestFinished, test } from "vitest";
import { writeFiles } from "../support/files.js";
import { keyboard, SMALL } from "../support/estates/operator.js";
import { smallEstate } from "../support/estates/small-estate.js";
import { describeWithTerraform } from "../support/terraform.js";
import { startHostedApi } from "./hosted-api.js";

const PUSH = "push --confirm test";

describeWithTerraform("HCP Terraform's API, with remote execution", () => {
  test("a state with pending moves is pushed, verified and rolled back", async () => {
    const { folder, env, terraform } = await smallEstate("v5");
    const hosted = await startHostedApi(SMALL);
    onTestFinished(hosted.close);
    appendFileSync(env.TF_CLI_CONFIG_FILE, hosted.cliConfig);
    rmSync(join(folder, "terraform.tfstate"));
    const initialise = async (block) => {
      writeFiles(folder, {
        "tfmend.yaml": "environments:\n  test: { varFile: test.tfvars }\n",
        "backend.tf": `terraform {\n  ${block} {\n    hostname = "${hosted.hostname}"\n    organization = "acme"\n    workspaces { name = "edge" }\n  }\n}\n`,
      });
      rmSync(join(folder, ".terraform"), { recursive: true, force: true });
      await terraform("init");
    };
    await initialise("cloud");
    const me = keyboard(folder, env, "test");
    expect((await me.ok("pull")).stderr).toContain("without the variables and credentials that are stored in HCP");
    await me.ok("plan", "approve", "run", "verify");

    hosted.isLocked = true;
    await me.refused(PUSH, "holds the backend's lock");
    Object.assign(hosted, { isLocked: false, version: "0.13.7" });
    await me.refused(PUSH, "Use that release here");
    hosted.version = "latest";

    await me.ok(PUSH);
    expect(hosted.text).toContain("cloudflare_zone_setting");
    // This backend refuses both -out and -var-file.
    await initialise('backend "remote"');
    expect((await me.ok("verify")).stdout).toContain("Next: apply");
    await initialise("cloud");
    await me.ok("rollback --confirm test");
    expect([JSON.parse(hosted.text).resources, hosted.writes, hosted.isLocked]).toEqual([
      JSON.parse(SMALL).resources,
      2,
      false,
    ]);
  });
});
