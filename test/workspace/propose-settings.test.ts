import { expect, test } from "vitest";
import { parseSettings } from "../../src/settings/parse-settings.js";
import { proposeSettings } from "../../src/workspace/propose-settings.js";
import { scratch } from "../support/files.js";
import { describeWithTerraform, terraformIn } from "../support/terraform.js";

const proposed = async (folder) => parseSettings(await proposeSettings(folder), "tfmend.yaml");

test("a folder whose variables Terraform reads by itself needs no settings", async () => {
  const folder = scratch({ "terraform.tfvars": "", "a.auto.tfvars": "", "prod.backend.tfvars": "" });
  expect(await proposeSettings(folder)).toBeUndefined();
});

test("variable files become environments, in the order in which a change goes through them", async () => {
  const names = ["prod", "common", "dev", "staging"];
  const { environments } = await proposed(scratch(Object.fromEntries(names.map((name) => [`env/${name}.tfvars`, ""]))));
  expect(Object.entries(environments).map(([name, { after, varFile }]) => [name, after, varFile])).toEqual([
    ["dev", undefined, ["env/common.tfvars", "env/dev.tfvars"]],
    ["staging", "dev", ["env/common.tfvars", "env/staging.tfvars"]],
    ["prod", "staging", ["env/common.tfvars", "env/prod.tfvars"]],
  ]);
});

test("a script is a wrapper only if it hands its arguments on", async () => {
  const folder = scratch({
    "deploy.sh": '#!/bin/sh\nterraform apply "$@"\n',
    "scripts/tf": '#!/bin/sh\nexec aws-vault exec edge -- terraform "$@"\n',
  });
  expect((await proposed(folder)).terraform).toEqual(["./scripts/tf"]);
});

describeWithTerraform("workspaces", () => {
  test("become environments that are told apart by the workspace", async () => {
    const folder = scratch({ "main.tf": "", "prod.tfvars": "" });
    for (const name of ["prod", "test"]) await terraformIn(folder)("workspace", "new", name);
    expect(await proposed(folder)).toMatchObject({
      detect: "workspace",
      environments: { test: { match: ["test"] }, prod: { match: ["prod"], varFile: ["prod.tfvars"], after: "test" } },
    });
  });
});
