import { statSync } from "node:fs";
import { expect, test } from "vitest";
import { run } from "../support/cli.js";
import { ACCOUNTS, operator, SMALL, snapshot } from "../support/estates/operator.js";
import { describeWithTerraform } from "../support/terraform.js";

describeWithTerraform("the whole flow", () => {
  test("takes test and then prod to a clean plan, with no write to the API and none to the backend before the push", async () => {
    const me = await operator();
    const { api, backends, folder, terraform } = me;
    const git = (...args) => run("git", args, { cwd: folder });
    const stages = async () =>
      JSON.parse((await me.ok("status --format json")).stdout).environments.map(({ stage }) => stage);
    await git("init");
    await git("add", ".");
    const [before, status] = [snapshot(folder), (await git("status", "--porcelain")).stdout];

    await me.ok("pull");
    expect([me.read("pulled.tfstate").trim(), statSync(me.path("pulled.tfstate")).mode & 0o777]).toEqual([
      SMALL.trim(),
      0o600,
    ]);
    expect((await me.cli("analyse")).exitCode).toBe(2);
    expect((await me.ok("plan")).stdout).toContain("import  cloudflare_zone_setting.zero_rtt");
    await me.refused("run", "has not been approved");
    await me.refused("approve", "no terminal");
    await me.ok("approve");
    await me.refused("push --confirm test", "not been run");
    await me.ok("run");
    await me.refused("push --confirm test", "not been verified");
    await me.ok("verify");
    await me.refused("push", "--confirm test");
    await me.refused("push --confirm prod", "The environment is test");
    expect([snapshot(folder), (await git("status", "--porcelain")).stdout]).toEqual([before, status]);
    expect(backends.requests.filter(({ method }) => method === "POST")).toEqual([]);
    expect((await me.ok("push --confirm test")).stdout).toContain("Freeze");
    expect((await me.ok("verify")).stdout).toContain("Next: apply");

    await me.enter("prod");
    await me.refused("pull --env test", `you are in ${ACCOUNTS.prod}, which is prod`);
    await me.ok("pull", "plan", "approve");
    await me.refused("run", "prod comes after test, which has not been applied");
    expect(await stages()).toEqual(["pushed", "approved, waiting"]);

    await me.enter("test");
    await terraform("apply", "-auto-approve", "-var-file=test.tfvars");
    expect((await me.ok("verify")).stdout).toContain("applied and clean");
    await me.refused("rollback --confirm test", "cannot undo an apply");
    await me.ok("reset");
    expect(Object.keys(snapshot(me.path())).sort()).toEqual(["before-apply.json", "pulled.tfstate", "workspace.json"]);
    await me.ok("reset --delete-backups");

    await me.enter("prod");
    await me.ok("run", "verify", "push --confirm prod");
    expect((await terraform("plan", "-var-file=prod.tfvars")).stdout).toContain("0 to add, 0 to change, 0 to destroy");
    expect([await stages(), api.writes(), me.backend.writes.length]).toEqual([["done", "pushed"], [], 1]);
  });
});
