import { cpSync, existsSync, readFileSync, rmSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { addAcceptances } from "../../src/settings/edit-settings.js";
import { environmentFromSettings } from "../../src/settings/environment.js";
import { loadSettings } from "../../src/settings/load-settings.js";
import { tfmend } from "../support/cli.js";
import { keyboard, SMALL } from "../support/estates/operator.js";
import { smallEstate } from "../support/estates/small-estate.js";
import { scratch, writeFiles } from "../support/files.js";
import { describeWithTerraform, terraformIn } from "../support/terraform.js";

const FOLDERS = { "envs/test/main.tf": "", "envs/prod/main.tf": "", "envs/other/main.tf": "" };
const settings = (test = "", prod = "") =>
  `environments:\n  test: { dir: envs/test, ${test} }\n  prod: { dir: envs/prod, after: test, ${prod} }\n`;
const BY_STAGE = `detect: { env: STAGE }\n${settings("match: a", "match: b")}`;
const SHARED_ACCOUNT = `detect: { env: STAGE }\n${settings("match: a", "match: a")}`;

test.each([
  ["envs/prod", "run", settings(), "No state has been pulled for prod"],
  ["envs/other", "run", settings(), "No state has been pulled for default"],
  [".", "run --env prod", settings(), "No state has been pulled for prod"],
  [".", "run", settings(), "Add --env with test or prod"],
  ["envs/test", "run --env prod", settings(), "this folder belongs to test"],
  [".", "run", BY_STAGE, "No state has been pulled for test"],
  ["envs/prod", "run", BY_STAGE, "This folder belongs to prod, but you are in a, which is test"],
  ["envs/prod", "run", SHARED_ACCOUNT, "No state has been pulled for prod"],
  [".", "run", SHARED_ACCOUNT, "Add --env with test or prod"],
  [".", "run", "environments:\n  test: { dir: envs/tset }", "envs/tset, does not exist"],
  ["envs/test", "run", `${settings()}typo: 1`, "typo"],
  ["envs/test", "run", "typo: of another root module", "No state has been pulled for default"],
])("in %s, `%s` finds its environment or stops (%#)", async (folder, command, text, words) => {
  const top = scratch({ ...FOLDERS, "tfmend.yaml": text });
  const { stderr } = await tfmend(command.split(" "), { cwd: join(top, folder), env: { STAGE: "a" } });
  expect(stderr).toContain(words);
});

test("a path starts in the environment's folder, or else beside tfmend.yaml", async () => {
  const text = `terraform: [./tf.sh]\nplaybooks: ours.yaml\n${settings("varFile: [own.tfvars, all.tfvars]")}`;
  const top = scratch({ "tfmend.yaml": text, "tf.sh": "", "all.tfvars": "", "envs/test/own.tfvars": "" });
  const loaded = await loadSettings(join(top, "envs/test"));
  expect([loaded.playbooks, environmentFromSettings(loaded, "test").runner]).toMatchObject([
    [join(top, "ours.yaml")],
    { terraform: ["../../tf.sh"], varFiles: ["own.tfvars", "../../all.tfvars"] },
  ]);
});

test("an edit goes to the file that applies", async () => {
  const top = scratch({ ...FOLDERS, "tfmend.yaml": settings() });
  const own = join(top, "envs/prod/tfmend.yaml");
  await addAcceptances(own, "prod", [{ address: "a_b.c", change: "ttl", reason: "meant" }]);
  expect([existsSync(own), (await loadSettings(top)).environments.prod.accept.length]).toEqual([false, 1]);
});

describeWithTerraform("a folder for each environment", () => {
  test("prod waits for test, on this machine and on an empty one that has the receipt", async () => {
    const { folder: source, env } = await smallEstate("v5");
    const top = scratch({ "tfmend.yaml": settings("varFile: test.tfvars", "varFile: test.tfvars") });
    cpSync(join(source, "modules"), join(top, "modules"), { recursive: true });
    rmSync(join(source, "modules"), { recursive: true });
    writeFiles(source, {
      "main.tf": readFileSync(join(source, "main.tf"), "utf8").replace("./modules", "../../modules"),
    });
    const [test, prod] = ["test", "prod"].map((name) => keyboard(join(top, "envs", name), env, name));
    for (const { folder } of [test, prod]) {
      cpSync(source, folder, { recursive: true });
      await terraformIn(folder, env)("init");
    }
    const above = keyboard(top, env);
    const stages = async (me) =>
      JSON.parse((await me.ok("status --format json")).stdout).environments.map(({ stage }) => stage);

    await above.ok("pull --env prod", "plan --offline --env prod");
    await prod.ok("approve");
    await prod.refused("run", "prod comes after test, which has not been pushed");
    await test.ok("pull", "plan", "approve");
    await above.ok("run --env test", "verify --env test", "push --env test --confirm test");
    expect(await stages(prod)).toEqual(["pushed", "approved, waiting"]);
    await terraformIn(test.folder, env)("apply", "-auto-approve", "-var-file=test.tfvars");
    expect((await test.ok("verify")).stdout).toContain("../../tfmend-receipts/test.json");
    expect(await stages(above)).toEqual(["done", "approved"]);

    const path = "tfmend-receipts/test.json";
    const receipt = readFileSync(join(top, path), "utf8");
    for (const value of [/"secret": "([^"]+)"/.exec(SMALL)[1], "a11ce", top]) expect(receipt).not.toContain(value);
    for (const name of [".tfmend", ".terraform"]) rmSync(join(test.folder, name), { recursive: true });
    writeFiles(test.folder, { "backend.tf": 'terraform {\n  backend "http" {}\n}\n' });
    expect(await stages(above)).toEqual(["done", "approved"]);

    const site = "modules/site/main.tf";
    const original = { [site]: readFileSync(join(top, site), "utf8").replaceAll("\n", "\r\n"), [path]: receipt };
    for (const [files, cause] of [
      [{ [site]: original[site].replace("origin", "other") }, "is for another configuration"],
      [{ [path]: receipt.replace("5.22.0", "5.21.0") }, "5.21.0, not for cloudflare/cloudflare 5.22.0"],
      [{ [path]: receipt.replace('"test"', '"dev"') }, "is for the environment dev"],
      [{ [path]: receipt.replace('"formatVersion": 1', '"formatVersion": 2') }, "comes from a newer tfmend"],
      [{ [path]: receipt.slice(0, 80) }, "is damaged"],
    ]) {
      writeFiles(top, files);
      await prod.refused("run", cause);
      writeFiles(top, original);
    }
    await prod.ok("run");
  });
});
