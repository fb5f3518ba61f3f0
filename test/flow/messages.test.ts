import { readFileSync, writeFileSync } from "node:fs";
import { expect, test } from "vitest";
import { tfmend } from "../support/cli.js";
import { scratch, writeFiles } from "../support/files.js";
import { record, stateText } from "../support/states.js";
import { describeWithTerraform } from "../support/terraform.js";
import { driver } from "./driver.js";

const words = ({ all }) => all.replace(/\s+/g, " ");

async function verified() {
  const me = await driver();
  await me.ok("pull", "plan", "approve", "run", "verify");
  return me;
}

describeWithTerraform("what the flow says", () => {
  test("after a colleague's write, every command names the pull that discards the work", async () => {
    const me = await verified();
    me.backend.writeAsColleague();
    const upgrade = await me.cli("upgrade");
    expect([upgrade.exitCode, words(upgrade)]).toEqual([
      2,
      expect.stringContaining("tfmend pull --discard --env test tfmend upgrade"),
    ]);
    expect(await me.status()).toMatchObject({ stage: "outdated", next: "tfmend pull --discard --env test" });
    expect(words(await me.take("push"))).toContain("Run `tfmend pull --discard --env test`.");
  });

  test.each([
    ["before", "pulled"],
    ["after", "pushed"],
  ])("after a kill %s the write, `upgrade` says so, and after `reset` a pull settles it", async (when, stage) => {
    const me = await verified();
    await me.killPush(when);
    expect(await me.status()).toMatchObject({ stage: "push interrupted", next: "tfmend push --env test" });
    const upgrade = words(await me.cli("upgrade"));
    expect(upgrade).toContain("A push was interrupted, and may have got through.");
    expect(upgrade).not.toContain("The copy is verified");

    expect((await me.ok("reset")).stdout).toContain("Next: tfmend pull --env test");
    expect((await me.status()).next).toBe("tfmend pull --env test");
    await me.ok("pull");
    expect((await me.status()).stage).toBe(stage);
  });

  test("after a failed rehearsal, `plan` says what it needs, and `status` agrees", async () => {
    const me = await driver();
    await me.ok("pull");
    writeFiles(me.folder, { "broken.tf": 'output "broken" {\n  value = var.undeclared\n}\n' });
    const plan = await me.cli("plan");
    expect([plan.exitCode, words(plan)]).toEqual([
      2,
      expect.stringContaining("Needs you: to fix what stopped the rehearsal"),
    ]);
    expect((await me.status()).next).toBe("tfmend plan --env test");
  });

  test("`doctor` does not send an initialised folder to `init` for a missing argument", async () => {
    const me = await driver();
    writeFiles(me.folder, { "broken.tf": 'resource "cloudflare_dns_record" "broken" {}\noutput "broken" {}\n' });
    const { checks } = JSON.parse((await me.cli("doctor --format json")).stdout);
    expect(checks.find(({ name }) => name === "validate")).toMatchObject({
      message: expect.stringContaining("Missing required argument"),
      help: expect.stringContaining("terraform validate"),
    });
  });

  test("a run of `upgrade` detects the environment once", async () => {
    const log = `${scratch()}/detections`;
    const settings = `target: 5.22.0\ndetect: { command: [sh, -c, "echo >>'${log}'; echo here"] }\nenvironments:\n  test: { match: here, varFile: test.tfvars }\n`;
    const me = await driver({ files: { "tfmend.yaml": settings } });
    await me.ok("pull", "plan");
    writeFileSync(log, "");
    await me.cli("upgrade");
    expect(readFileSync(log, "utf8")).toBe("\n");
  });
});

test("`analyse` counts 42 records of one kind as one kind", async () => {
  const names = Array.from({ length: 42 }, (_, at) => `r${at}`);
  const cwd = scratch({
    "main.tf": names.map((name) => `resource "cloudflare_dns_record" "${name}" {}\n`).join(""),
    "v4.tfstate": stateText(names.map((name, at) => record(`cloudflare_record.${name}`, at))),
  });
  const { stdout } = await tfmend(["analyse", "v4.tfstate", "--config", "."], { cwd });
  expect(stdout).toMatch(/missing-moved-block.*\n +42 +cloudflare_record -> cloudflare_dns_record\n/);
  expect(stdout).not.toContain("more kind");
});
