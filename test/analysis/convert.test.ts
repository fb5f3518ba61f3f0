import { copyFileSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { parseState } from "../../src/index.js";
import { run, tfmend } from "../support/cli.js";
import { fixture, scratch } from "../support/files.js";
import { edgeText, record, repairFor, rowFor, stateText } from "../support/states.js";

describe.each([
  ["terraform-1.5", "Terraform 1.5.7"],
  ["opentofu-1.11", "OpenTofu 1.11.6"],
])("a state from %s", (name, release) => {
  const state = fixture("cases", `${name}.tfstate`);

  test("gets a warning that names the release and the strategy", async () => {
    const { stderr } = await tfmend(["plan", state, "--offline"], { cwd: scratch() });
    expect(stderr.replace(/\s+/g, " ")).toMatch(new RegExp(`${release} .*--strategy convert`));
  });

  test("is converted by patches alone, with no token and with every value kept", async () => {
    const cwd = scratch();
    expect(await tfmend(["plan", state, "--strategy", "convert"], { cwd })).toMatchObject({ exitCode: 0, stderr: "" });
    const { steps } = JSON.parse(readFileSync(join(cwd, "tfmend-repair/repair.json"), "utf8"));
    expect(new Set(steps.map(({ kind }) => kind))).toEqual(new Set(["patch"]));

    copyFileSync(state, join(cwd, "copy"));
    expect((await run("bash", ["tfmend-repair/01-patch.sh", "copy"], { cwd })).exitCode).toBe(0);
    const [before, after] = [state, join(cwd, "copy")].map((path) => parseState(readFileSync(path)).instances);
    expect(after.map(({ label }) => label)).toEqual(steps.map(({ to }) => to));
    expect(after.map(({ attributes }) => attributes)).toEqual(before.map(({ attributes }) => attributes));
  });
});

test.each(["1.8.0", "1.11.4"])("a state from Terraform %s gets no such warning", async (version) => {
  const input = stateText([record("cloudflare_record.www", 1)], { terraform_version: version });
  expect((await tfmend(["analyse", "-"], { input })).stderr).toBe("");
});

test("the edge estate is converted with no move and no import", async () => {
  const { of, files, repair } = await repairFor(edgeText, { strategy: "convert" });
  expect([of("patch").length, of("move"), of("import"), repair.unresolved]).toEqual([21, [], [], []]);
  expect(files.has("moved.tf")).toBe(false);
});

test("a moved block between types is named as one to delete", async () => {
  const config = scratch({
    "main.tf": `resource "cloudflare_dns_record" "www" {}
moved {
  from = cloudflare_record.www
  to   = cloudflare_dns_record.www
}
`,
  });
  const { action, rules } = await rowFor(record("cloudflare_record.www", 1), { strategy: "convert", config });
  expect([action, rules.includes("needless-moved-block")]).toEqual(["patch", true]);
});
