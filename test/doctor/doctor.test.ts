import { expect, test } from "vitest";
import { apiError } from "../support/api.js";
import { run, tfmend } from "../support/cli.js";
import { smallEstate } from "../support/estates/small-estate.js";
import { scratch, writeFiles } from "../support/files.js";
import { success } from "../support/lookups.js";
import { describeWithTerraform } from "../support/terraform.js";

async function examine(cwd, env) {
  const { stdout, exitCode } = await tfmend(["doctor", "--format", "json"], { cwd, env });
  return {
    exitCode,
    ...Object.fromEntries(
      JSON.parse(stdout).checks.map(({ name, status, message }) => [name, `${status}: ${message}`]),
    ),
  };
}

test.each([
  ["Terraform v1.7.5", "warning"],
  ["Terraform v1.16.0", "warning"],
  ["OpenTofu v1.12.3", "warning"],
  ["OpenTofu v1.11.12", "ok"],
])("%s is %s", async (version, status) => {
  const cwd = scratch({ "tfmend.yaml": "terraform: ./tf.sh", "tf.sh": `#!/bin/sh\necho '${version}'\n` });
  expect((await examine(cwd)).terraform).toMatch(`${status}: ${version.replace(" v", " ")}`);
});

test("a Terraform that cannot run, an old provider and a missing token are each named", async () => {
  const lock = 'provider "registry.terraform.io/cloudflare/cloudflare" {\n  version = "4.40.0"\n}\n';
  expect(await examine(scratch({ "tfmend.yaml": "terraform: ./absent", ".terraform.lock.hcl": lock }))).toMatchObject({
    exitCode: 2,
    terraform: expect.stringMatching(/^problem/),
    "starting point": expect.stringMatching(/^problem.*4\.40\.0/),
    token: expect.stringMatching(/^problem.*not set/),
  });
});

test("an automatic apply is found where git cannot list the files", async () => {
  const cwd = scratch({ "deploy.sh": "terraform apply -auto-approve\n" });
  await run("git", ["init"], { cwd });
  writeFiles(cwd, { ".git/index": "damaged" });
  expect(Object.values(await examine(cwd)).join("\n")).toContain("deploy.sh:1");
});

describeWithTerraform("in a root module", () => {
  test("passes a sound one, and then names each thing that is made wrong", async () => {
    const { folder, env, api, terraform } = await smallEstate("v5");
    writeFiles(folder, { ".gitignore": ".terraform\n*.tfstate\n", "deploy.sh": "# never -auto-approve\n" });
    await Promise.all([terraform("init"), run("git", ["init"], { cwd: folder })]);
    expect(await examine(folder, env)).toMatchObject({
      exitCode: 0,
      "read-only": expect.stringMatching(/^unknown.*cannot tell/),
      "read access": expect.stringMatching(/^ok/),
    });

    writeFiles(folder, {
      ".github/workflows/ci.yml": "steps:\n  - run: terraform apply -auto-approve\n",
      "old-state.json": '{"lineage":"x"}',
      "bad.tf": "output   x { value = var.nope }\n",
    });
    api.intercept(({ path }) => path.includes("/dns_records") && apiError(403, "Denied"));
    api.intercept(
      ({ path }) =>
        /\/tokens\/0+$/.test(path) &&
        success({ policies: [{ permission_groups: [{ name: "DNS Read" }, { name: "Zone Write" }] }] }),
    );
    expect(await examine(folder, env)).toMatchObject({
      exitCode: 2,
      fmt: expect.stringContaining("bad.tf"),
      validate: expect.stringMatching(/^problem/),
      "auto-approve": "problem: -auto-approve is used at .github/workflows/ci.yml:2.",
      "state copies": expect.stringContaining("old-state.json"),
      "read-only": expect.stringMatching(/^warning.*Zone Write/),
      "read access": expect.stringMatching(/^problem[^]*DNS Read/),
    });
    expect(api.writes()).toEqual([]);
  });
});
