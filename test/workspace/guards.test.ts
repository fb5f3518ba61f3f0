import { existsSync, readFileSync, rmSync } from "node:fs";
import { join } from "node:path";
import { expect, test, vi } from "vitest";
import { run, tfmend } from "../support/cli.js";
import { scratch, writeFiles } from "../support/files.js";
import { ACCOUNTS, operator, SMALL } from "../support/estates/operator.js";
import { smallEstate } from "../support/estates/small-estate.js";
import { describeWithTerraform } from "../support/terraform.js";

test.each([
  ["detect: { env: STAGE }", { STAGE: "blue" }, "No state has been pulled for b"],
  ["detect: { command: [echo, a] }", {}, "No state has been pulled for a"],
  ["detect: { env: STAGE }", { STAGE: "green" }, "green, which matches no environment"],
  ["detect: { env: STAGE }", {}, "STAGE is not set"],
  ["detect: { command: ['false'] }", {}, "false failed"],
  ["", {}, "Add --env with a or b"],
])("with %j and %j, a command finds its environment or stops", async (detect, env, words) => {
  const cwd = scratch({ "tfmend.yaml": `${detect}\nenvironments:\n  a:\n  b: { match: blue }\n` });
  expect(await tfmend(["analyse"], { cwd, env })).toMatchObject({
    exitCode: 1,
    stderr: expect.stringContaining(words),
  });
  expect(existsSync(join(cwd, ".tfmend"))).toBe(false);
});

test("a workspace from a newer tfmend is not opened", async () => {
  const cwd = scratch({ ".tfmend/default/workspace.json": '{ "formatVersion": 2 }' });
  expect((await tfmend(["status"], { cwd })).stderr).toContain("comes from a newer tfmend");
});

describeWithTerraform("in a workspace", () => {
  test("a change to a script, the source or the target voids the approval, and the wrong account stops everything", async () => {
    const me = await operator();
    await me.ok("pull", "plan --offline");
    await me.refused("approve --digest 00", "not the digest");
    await me.ok("approve");
    expect(JSON.parse(me.read("workspace.json")).round.approval).toEqual({
      digest: me.digest(),
      by: expect.stringContaining("@"),
      at: expect.any(String),
    });

    for (const [path, edit] of [
      [me.path("repair/01-state-rm.sh"), (text) => `${text}\n# harmless\n`],
      [me.path("pulled.tfstate"), (text) => text.replace("sessions", "edited")],
      [join(me.folder, "tfmend.yaml"), (text) => text.replace("5.22.0", "5.21.0")],
    ]) {
      const text = readFileSync(path, "utf8");
      writeFiles("/", { [path]: edit(text) });
      await me.refused("run", "voids");
      writeFiles("/", { [path]: text });
    }
    expect((await me.ok("pull")).stdout).toContain("your work is kept");
    await me.ok("plan --offline --strategy reimport");
    await me.refused("run", "voids the approval");

    const copy = join(scratch({ copy: SMALL }), "copy");
    for (const account of [ACCOUNTS.prod, "999999999999", ""]) {
      const env = { STAND_IN_AWS_ACCOUNT: account };
      await me.refused("run --env test", account || "aws failed", { env });
      expect((await me.bash([me.path("repair/01-state-rm.sh"), copy], env)).exitCode).toBe(1);
      expect((await me.bash([".tfmend/run-repair.sh", copy], env)).exitCode).toBe(1);
    }
    expect([readFileSync(copy, "utf8"), me.read("working.tfstate")]).toEqual([SMALL, me.read("pulled.tfstate")]);

    // A colleague without tfmend runs the same repair.
    expect((await me.bash([".tfmend/run-repair.sh", copy])).stdout).toMatch(
      /^Repairing test\.[^]*Imported 8 in one batch\.$/,
    );
    expect(
      (await run("shellcheck", [".tfmend/run-repair.sh", me.path("repair/03-import.sh")], { cwd: me.folder })).stdout ??
        "",
    ).toBe("");
    await me.ok("reset --delete-backups");
    expect(existsSync(join(me.folder, ".tfmend/run-repair.sh"))).toBe(false);
  });

  test("prod goes ahead of test only with a reason, a second command is refused, and Ctrl-C releases the lock", async () => {
    const me = await operator();
    await me.enter("prod");
    await me.ok("pull", "plan --offline", "approve");
    await me.refused("run", "prod comes after test, which has not been pushed");

    let arrived = false;
    me.api.intercept(() => new Promise(() => (arrived = true)));
    const first = me.cli("run --override outage");
    await vi.waitFor(() => expect(arrived).toBe(true), 60_000);
    await me.refused("reset", "`tfmend run` is running");
    first.kill("SIGINT");
    await first;
    expect(existsSync(me.path("lock"))).toBe(false);
    expect((await me.ok("status")).stdout).toMatch(/override by .*run before test: outage/);
  });

  test("Terraform on the copy has the workspace's name, a chatty wrapper, files above the root, and no cloud block", async () => {
    const { folder: source, env } = await smallEstate("v5");
    const top = scratch({ "shared/note.txt": "blue" });
    const cwd = join(top, "root module");
    await run("cp", ["-R", source, cwd]);
    rmSync(join(cwd, "terraform.tfstate"));
    writeFiles(cwd, {
      "terraform.tfstate.d/blue/terraform.tfstate": SMALL,
      "tf.sh": '#!/bin/sh\ncd "$(dirname "$0")"\necho "[wrapper] running {$1}"\nexec terraform "$@"\n',
      "tfmend.yaml": "terraform: [./tf.sh]\ndetect: workspace\nenvironments:\n  blue: { varFile: test.tfvars }\n",
      "check.tf":
        'output "same" {\n  value = true\n  precondition {\n    condition = terraform.workspace == file("../shared/note.txt")\n    error_message = "Wrong workspace."\n  }\n}\n',
    });
    const options = { cwd, env: { ...env, TF_WORKSPACE: "blue" } };
    await run("terraform", ["init"], options);
    expect((await tfmend(["pull"], options)).stdout).toContain("Pulled blue");

    // Only a copy is planned from here on, so the address of this backend is never used.
    writeFiles(cwd, {
      "cloud.tf":
        'terraform {\n  cloud {\n    hostname = "127.0.0.1:9"\n    organization = "o"\n    workspaces {\n      name = "blue"\n    }\n  }\n}\n',
      "tfmend.yaml": "terraform: [./tf.sh]\nenvironments:\n  blue: { varFile: test.tfvars }\n",
    });
    const planned = await tfmend(["plan"], { cwd, env });
    expect([planned.exitCode, planned.stdout.includes("4 imports")], planned.all).toEqual([0, true]);
  });
});
