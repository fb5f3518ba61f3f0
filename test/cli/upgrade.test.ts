import { existsSync, readFileSync, rmSync } from "node:fs";
import { join } from "node:path";
import { stripVTControlCharacters } from "node:util";
import { expect, test } from "vitest";
import { operator, SMALL, snapshot } from "../support/estates/operator.js";
import { writeFiles } from "../support/files.js";
import { entry, stateText } from "../support/states.js";
import { onTerminal } from "../support/terminal.js";
import { describeWithTerraform } from "../support/terraform.js";

const CTRL_C = "\x03";
const DOWN = "\x1b[B";
const WRITE = ["Write these edits?", "y"];
const APPROVE = ["To approve", "test\r"];
const PUSH = ["To push", "test\r"];

/** An operator whose conversion left out the `moved` blocks, so that `fix` has something to write. */
async function newcomer(options) {
  const me = await operator(options);
  rmSync(join(me.folder, "moved.tf"));
  const upgrade = async (...answers) => {
    const result = await onTerminal(["upgrade"], answers, { cwd: me.folder, env: me.env });
    return { exitCode: result.exitCode, screen: stripVTControlCharacters(result.stdout).replace(/\s+/g, " ") };
  };
  return Object.assign(me, { upgrade });
}

describeWithTerraform("upgrade", () => {
  test("on a terminal, can be interrupted at each step, and goes on from there to an applied environment", async () => {
    const me = await newcomer();
    const gatesBefore = { 5: [WRITE], 7: [APPROVE] };
    const resumesAt = { 3: "analyse", 5: "analyse", 7: "approve", 9: "verify" };
    for (let step = 1; step <= 9; step++) {
      const { exitCode, screen } = await me.upgrade(...(gatesBefore[step] ?? []), [`[${step}/9]`, CTRL_C]);
      expect([exitCode === 0, screen.includes(`[${step}/9]`)], screen).toEqual([false, true]);
      if (step > 3 && resumesAt[step]) expect(screen).toContain(`going on from ${resumesAt[step]}`);
      expect([me.backend.writes, existsSync(me.path("lock"))]).toEqual([[], false]);
    }
    const atPrompt = await me.upgrade(["To push", CTRL_C]);
    expect(atPrompt.screen).toContain(
      "Stopped at push. Cancelled. help: `tfmend upgrade --env test` goes on from here.",
    );

    const { exitCode, screen } = await me.upgrade(PUSH);
    expect([exitCode, me.backend.writes.length, me.api.writes()], screen).toEqual([0, 1, []]);
    expect(screen).toContain("terraform apply -var-file=test.tfvars");

    await me.terraform("apply", "-auto-approve", "-var-file=test.tfvars");
    expect((await me.ok("upgrade")).stdout).toMatch(/test is upgraded, applied and clean[^]*switch to prod/);
  });

  test("asks the user once its edits lead back to an earlier result", async () => {
    const me = await newcomer();
    const main = () => readFileSync(join(me.folder, "main.tf"), "utf8");
    writeFiles(me.folder, { "main.tf": main().replace("ttl      = 3600", "ttl      = 301") });
    // Whichever of two values the block has, the live records have the other.
    me.api.intercept(() => {
      const records = Object.values(me.api.store).filter(({ type }) => type === "MX");
      for (const record of records) record.ttl = main().includes("= 301") ? 302 : 301;
    });
    const { screen } = await me.upgrade(WRITE, APPROVE, WRITE, WRITE, ["What do you want to do", CTRL_C]);
    expect(screen.match(/Written\./g), screen).toHaveLength(3);
    expect(screen).toContain("What do you want to do?");
  });

  test("without a terminal, stops at each gate with exit 2 and the next command, and passes none", async () => {
    const me = await newcomer();
    const nextCommand = async () => {
      const { exitCode, stdout, all } = await me.cli("upgrade");
      expect(exitCode, all).toBe(2);
      return /\nNext: .*\n +tfmend (.*)\n +tfmend upgrade --env \w+$/.exec(stdout)[1];
    };
    const before = snapshot(me.folder);
    expect([await nextCommand(), snapshot(me.folder)]).toEqual(["fix --write --env test", before]);
    await me.ok("fix --write");
    expect(await nextCommand()).toBe(`approve --env test --digest ${me.digest()}`);
    await me.ok("approve");
    expect([await nextCommand(), me.backend.writes]).toEqual(["push --env test --confirm test", []]);
    writeFiles(me.folder, { "later.tf": "# Saved after the verification.\n" });
    expect((await me.cli("upgrade")).stdout).toContain("going on from verify");

    await me.enter("prod");
    await nextCommand();
    await me.ok("approve");
    expect(await me.cli("upgrade")).toMatchObject({
      exitCode: 2,
      stdout: expect.stringContaining("prod comes after test, which has not been pushed"),
    });
  });

  test("asks about manual entries, and records the answers beside the file's comments", async () => {
    const secrets = ["a", "b"].map((name) =>
      entry(`cloudflare_worker_secret.${name}`, { id: name, name, secret_text: "not-for-the-screen" }),
    );
    const small = JSON.parse(SMALL);
    const state = { ...small, resources: [...small.resources, ...JSON.parse(stateText(secrets)).resources] };
    const me = await newcomer({ state: JSON.stringify(state, null, 2) });
    const settings = () => readFileSync(join(me.folder, "tfmend.yaml"), "utf8");
    writeFiles(me.folder, { "tfmend.yaml": `# Ask the edge team.\n${settings()}` });

    expect(await me.cli("upgrade")).toMatchObject({ exitCode: 2, stdout: expect.stringContaining("2 manual entries") });
    const { screen } = await me.upgrade(
      ["What do you want to do with it?", `${DOWN}${DOWN}\r`],
      ["Do the same with that entry?", "y"],
      ["Write these edits?", "n"],
    );
    expect(screen).toContain("The state loses the secret in secret_text.");
    expect(screen).not.toContain("not-for-the-screen");
    expect(settings()).toMatch(
      /^# Ask the edge team.\n[^]*test:[^]*012345678901[^]*secret.a: \{ action: forget[^]*secret.b: /,
    );
    expect(JSON.parse((await me.cli("analyse --format json")).stdout).summary.manual).toBe(0);
  });

  test("offers a tfmend.yaml where there is none, and asks which environment this is", async () => {
    const me = await newcomer();
    const path = join(me.folder, "tfmend.yaml");
    rmSync(path);
    expect([(await me.cli("upgrade")).exitCode, existsSync(path)]).toEqual([2, false]);

    const { screen } = await me.upgrade(["Write tfmend.yaml?", "y"], ["Which environment", "\r"], ["[1/9]", CTRL_C]);
    expect(screen).toContain("Upgrading test.");
    expect(readFileSync(path, "utf8")).toContain("prod: { varFile: prod.tfvars, after: test }");
  });

  test("offers the edits that need no state where `init` rejects the configuration", async () => {
    const me = await newcomer();
    const stray = 'import {\n  to = cloudflare_zone_setting.stray\n  id = "<zone_id>"\n}\n';
    writeFiles(me.folder, { "modules/site/imports.tf": stray });
    rmSync(join(me.folder, ".terraform"), { recursive: true });
    await expect(me.terraform("init")).rejects.toThrow("Invalid import configuration");
    expect((await me.cli("upgrade")).stdout).toMatch(/tfmend fix --write --env test\n +terraform init\n/);
    await me.cli("fix --write");
    await me.terraform("init");
  });

  test("pulls again when a colleague has written since", async () => {
    const me = await newcomer();
    await me.ok("pull");
    me.backend.text = SMALL.replace(/"serial": \d+/, '"serial": 900');
    expect((await me.cli("upgrade")).stdout).toMatch(/going on from pull[^]*serial 900/);
  });
});
