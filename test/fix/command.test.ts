import { chmodSync, cpSync, lstatSync, mkdirSync, renameSync, statSync, symlinkSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { sha256 } from "../../src/base/sha256.js";
import { fix } from "../../src/index.js";
import { parseState } from "../../src/state/parse-state.js";
import { parsePlan } from "../../src/terraform-plan/read-plan.js";
import { saveLastPlan } from "../../src/workspace/last-plan.js";
import { run, tfmend } from "../support/cli.js";
import { filesIn, fixture, scratch, writeFiles } from "../support/files.js";
import { change, planJson } from "../support/plans.js";
import { resource, RULE, rule } from "../support/run-fix.js";
import { record, stateText } from "../support/states.js";

const record5 = (name, ...lines) => resource("cloudflare_dns_record", name, ...lines);
const TWO = { "a.tf": record5("a").replaceAll("\n", "\r\n"), "b.tf": `\uFEFF${record5("b")}` };
const STATE = stateText([record("cloudflare_record.a", 1), record("cloudflare_record.b", 2)]);
const UNCHECKED = "Nothing to edit.\nThe result was not validated, because provider 5.22.0 is not installed here.";
const cli = (cwd, ...args) => tfmend(["fix", ...args], { cwd, input: STATE });

test("prints a diff and exits 2, writes the same with --write, and then exits 0", async () => {
  const [folder, patched] = [scratch(TWO), scratch(TWO)];
  const shown = await tfmend(["fix", "-", "--config", folder], { input: STATE, stripFinalNewline: false });
  expect([shown.exitCode, filesIn(folder)]).toEqual([2, TWO]);
  await run("patch", ["-p1"], { cwd: patched, input: shown.stdout, reject: true });

  expect((await cli(folder, "-", "--write")).exitCode).toBe(0);
  expect(filesIn(folder)).toEqual(filesIn(patched));
  expect(filesIn(folder)["b.tf"]).toMatch(/^\uFEFFresource/);
  expect(await cli(folder, "-")).toMatchObject({ exitCode: 0, stdout: "", stderr: UNCHECKED });
});

test("finds nothing in a correct conversion", async () => {
  const folder = scratch();
  cpSync(fixture("estate/v5"), folder, { recursive: true });
  const result = await cli(folder, fixture("estate/prod.tfstate"), "--from", fixture("estate/v4"));
  expect([result.exitCode, result.all]).toEqual([0, UNCHECKED]);
});

test.each([
  [{ "a.tf": "resource {{" }, [], "a.tf has a syntax error on line 1"],
  [TWO, ["--from", "nowhere"], "nowhere does not exist"],
  [{}, [], "holds no Terraform configuration"],
])("names the cause of bad input", async (files, flags, message) => {
  expect(await cli(scratch(files), "-", ...flags)).toMatchObject({
    exitCode: 1,
    stderr: expect.stringContaining(message),
  });
});

test("changes no file where one has changed since it was read, or cannot be written", async () => {
  const config = scratch(TWO);
  const proposal = await fix(parseState(STATE), { config });
  writeFiles(config, { "b.tf": "# newer" });
  await expect(proposal.write()).rejects.toThrow("b.tf has changed");
  expect(filesIn(config)).toEqual({ ...TWO, "b.tf": "# newer" });

  writeFiles(config, TWO);
  mkdirSync(join(config, `b.tf.${process.pid}.draft`));
  await expect(proposal.write()).rejects.toThrow("b.tf could not be written");
  expect(filesIn(config)).toEqual(TWO);
});

test("keeps a file's mode, and writes through a link", async () => {
  const config = scratch(TWO);
  chmodSync(join(config, "a.tf"), 0o660);
  renameSync(join(config, "b.tf"), join(config, "shared"));
  symlinkSync("shared", join(config, "b.tf"));
  await (await fix(parseState(STATE), { config })).write();
  expect(statSync(join(config, "a.tf")).mode & 0o777).toBe(0o660);
  expect([lstatSync(join(config, "b.tf")).isSymbolicLink(), filesIn(config).shared]).toEqual([
    true,
    expect.stringContaining("moved"),
  ]);
});

const withTtl = (ttl) => [record("cloudflare_record.a", 1, { ttl })];

function pulled(name, entries, home = "") {
  const text = stateText(entries, { lineage: name });
  const round = {
    pulled: { by: "t", at: "", lineage: name, serial: 7, sha256: sha256(parseState(text).text), workspace: "default" },
  };
  return {
    [`${home}.tfmend/${name}/pulled.tfstate`]: text,
    [`${home}.tfmend/${name}/workspace.json`]: JSON.stringify({ formatVersion: 1, round, history: [] }),
  };
}

test("in a workspace, uses the last plan and compares the pulled states", async () => {
  const settings = "environments: { test: {}, staging: {}, prod: {} }\n";
  const folder = scratch({
    "tfmend.yaml": settings,
    "a.tf": record5("a", "ttl = 1"),
    ...pulled("test", withTtl(300)),
    ...pulled("prod", withTtl(60)),
  });
  const before = { ttl: 300, comment: "not-a-secret-comment" };
  const json = planJson([
    change(
      "cloudflare_dns_record.a",
      ["update"],
      before,
      { ...before, ttl: 1 },
      { before_sensitive: { comment: true } },
    ),
  ]);
  await saveLastPlan({ folder: join(folder, ".tfmend/test") }, parsePlan(Buffer.from(json), "plan", false), []);
  expect(filesIn(folder)[".tfmend/test/last-plan.json"]).not.toContain("not-a-secret");

  const disagreeing = await cli(folder, "--env", "test");
  expect(disagreeing.stderr).toMatch(/not compared with staging[^]*in test\n +ttl = 300\n.* in prod\n +ttl = 60/);
  writeFiles(folder, pulled("prod", withTtl(300)));
  expect((await cli(folder, "--env", "test")).stdout).toContain("+  ttl = 300");
});

test("compares the environments that have root modules of their own, in the modules that they share", async () => {
  const settings = "environments: { test: { dir: test }, prod: { dir: prod } }\n";
  const calls = (name, source) => ({ [`${name}/main.tf`]: `module "${source}" { source = "../shared" }\n` });
  const ruleIn = (module, precedence) => [rule(`module.${module}.cloudflare_teams_rule.r`, { precedence })];
  const folder = scratch({
    "tfmend.yaml": settings,
    "shared/main.tf": resource(RULE, "r", "precedence = 100"),
    ...calls("test", "a"),
    ...calls("prod", "b"),
    ...pulled("test", ruleIn("a", 100), "test/"),
    ...pulled("prod", ruleIn("b", 7), "prod/"),
  });
  const { stdout, stderr } = await cli(folder, "--env", "test");
  expect(stdout).not.toContain("100726");
  expect(stderr).toMatch(
    /shared\/main.tf:2\n.*\n.*module.a.* in test\n +precedence = 100726\n.*module.b.* in prod\n +precedence = 7726/,
  );
});

test("the diff of a long file, which is made in stretches, applies with `patch`", async () => {
  const blocks = Array.from(
    { length: 200 },
    (_, at) => `resource "cloudflare_record" "r${at}" {\n  name = "r${at}"\n  value = "a"\n}\n`,
  );
  const [folder, patched] = [
    scratch({ "main.tf": blocks.join("\n").trimEnd() }),
    scratch({ "main.tf": blocks.join("\n").trimEnd() }),
  ];
  const { stdout } = await tfmend(["fix", "--write"], { cwd: folder, stripFinalNewline: false });
  await run("patch", ["-p1", "--fuzz=0"], { cwd: patched, input: stdout, reject: true });
  expect([filesIn(patched), stdout.match(/^\+moved/gm).length]).toEqual([filesIn(folder), 200]);
});
