import { readFileSync } from "node:fs";
import { delimiter, join } from "node:path";
import { expect, test } from "vitest";
import { readConfiguration } from "../../src/configuration/read-configuration.js";
import { readTemplate, terraformCommands } from "../../src/repair/bash.js";
import { run, tfmend } from "../support/cli.js";
import { scratch } from "../support/files.js";

const announcing = (line) => `#!/bin/sh\necho '${line}'\n`;
const BOTH = { terraform: announcing("Terraform v1.11.4"), tofu: announcing("OpenTofu v1.12.6") };
const lockedBy = (program) => ({
  ".terraform.lock.hcl": `# This file is maintained automatically by "${program} init".\n`,
});
const wrapping = (program) => ({ "tf.sh": `#!/bin/sh\nexec ${program} "$@"\n` });

async function chosenByScripts(terraform, files, programs = BOTH) {
  const script = [terraformCommands({ terraform }), readTemplate("base"), 'need_terraform; echo "$plain"'].join("\n");
  const env = { PATH: [scratch(programs), "/usr/bin", "/bin"].join(delimiter) };
  return (await run("bash", ["-euc", script], { cwd: scratch(files), env })).all;
}

test.each([
  ["tofu", "a wrapper that names it", ["env", "tofu"], lockedBy("terraform")],
  ["tofu", "a profile that is called terraform", ["env", "-u", "terraform", "tofu"], {}],
  ["tofu", "a script that runs it", ["./tf.sh"], wrapping("tofu")],
  ["terraform", "a script that runs it", ["./tf.sh"], { ...wrapping("terraform"), ...lockedBy("tofu") }],
  ["tofu", "a script that does not say, in its folder", ["./tf.sh"], { ...wrapping("false"), ...lockedBy("tofu") }],
  ["tofu", "no setting, in its folder", undefined, lockedBy("tofu")],
  ["terraform", "no setting, in its folder", undefined, { ...lockedBy("terraform"), "main.tofu": "" }],
  ["tofu", "no setting and no lock file, among its files", undefined, { "main.tofu": "" }],
  ["terraform", "nothing to go by", undefined, {}],
])("with both programs installed, the scripts run %s for %s", async (expected, _, terraform, files) => {
  expect(await chosenByScripts(terraform, files)).toBe(expected);
});

test.each([
  ["tofu", "OpenTofu 1.12.6"],
  ["terraform", "Terraform 1.11.4"],
])("tfmend itself runs %s in a folder that it initialised", async (program, release) => {
  const env = { PATH: scratch(BOTH) + delimiter + process.env.PATH };
  expect((await tfmend(["doctor"], { cwd: scratch(lockedBy(program)), env })).stdout).toContain(release);
});

test("terraform does not stand in for a tofu that is missing", async () => {
  const bin = scratch({ terraform: '#!/bin/sh\necho "$1" >>"$0.log"\n', "terraform.log": "" });
  const { stderr } = await tfmend(["pull"], { cwd: scratch(lockedBy("tofu")), env: { PATH: bin } });
  expect([stderr, readFileSync(join(bin, "terraform.log"), "utf8")]).toEqual([
    expect.stringContaining("initialised with OpenTofu, and tofu is not on the PATH"),
    "",
  ]);
});

test.each([
  ["tofu", "for_tofu"],
  ["terraform", "for_both"],
])("in a folder that %s initialised, the configuration is what it reads", async (program, name) => {
  const files = { "main.tf": 'resource "a_b" "for_both" {}\n', "main.tofu": 'resource "a_b" "for_tofu" {}\n' };
  const { modules } = await readConfiguration(scratch({ ...files, ...lockedBy(program) }));
  expect(modules.get("").resources).toMatchObject([{ name }]);
});
