import { existsSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { readGeneratedBlocks } from "../../src/editable/generated-blocks.js";
import { withoutCredentials } from "../../src/modules/copy-module.js";
import { tfmend } from "../support/cli.js";
import { converted, V4 } from "../support/converted.js";
import { filesIn, scratch, writeFiles } from "../support/files.js";
import { block, resource } from "../support/run-fix.js";
import { stateText } from "../support/states.js";
import { describeWithTerraform } from "../support/terraform.js";

const RECORD = resource("cloudflare_record", "www", 'name = "www"');
const calling = (source) => block('module "site"', `source = "${source}"`);

describe("a module that other root modules call", () => {
  function repository() {
    const top = scratch({
      "modules/site/main.tf": V4 + RECORD,
      "modules/outer/main.tf": calling("../site"),
      "one/main.tf": V4 + calling("../modules/outer"),
      "two/main.tf": V4 + calling("../modules/outer") + RECORD,
      "units/three/terragrunt.hcl": block("terraform", 'source = "../../modules//site"'),
      "modules/site/examples/basic/main.tf": V4 + calling("../.."),
      "unrelated/main.tf": V4 + RECORD,
    });
    const fix = (...args) => tfmend(["fix", "-", ...args], { cwd: join(top, "one"), input: stateText([]) });
    const decide = (action) =>
      writeFiles(top, { "one/tfmend.yaml": `modules:\n  ../modules/site: { action: ${action} }\n` });
    return { top, fix, decide, read: (path) => readFileSync(join(top, path), "utf8") };
  }

  test("is not converted before the user has chosen, and each caller is named", async () => {
    const { top, fix } = repository();
    const before = filesIn(top);
    expect((await fix()).stderr).toContain("would break them: ../two and ../units/three");
    const { exitCode, stderr } = await fix("--write");
    expect([exitCode, filesIn(top)]).toEqual([2, before]);
    expect(stderr).toMatch(/modules:\n +\.\.\/modules\/site: \{ action: leave-copy \}[^]*Nothing was written/);
  });

  test("leaves them copies, of the modules on the way too", async () => {
    const { fix, decide, read } = repository();
    decide("leave-copy");
    expect((await fix("--write")).exitCode).toBe(0);
    expect(read("modules/site/main.tf")).toContain("cloudflare_dns_record");
    expect(
      ["modules/site-v4", "modules/outer-v4", "modules/outer", "two"].map((folder) => read(`${folder}/main.tf`)),
    ).toEqual([V4 + RECORD, calling("../site-v4"), calling("../site"), V4 + calling("../modules/outer-v4") + RECORD]);
    expect(read("units/three/terragrunt.hcl")).toContain('"../../modules//site-v4"');
  });

  test("takes them along, and nothing else", async () => {
    const { top, fix, decide, read } = repository();
    decide("take-along");
    const { stderr } = await fix("--write");
    expect(stderr).toContain("../two cannot plan until you have run `tfmend upgrade` there");
    expect(stderr).toContain("are not converted: ../modules/site/examples/basic.");
    expect(read("two/main.tf")).toMatch(/"5.22.0"[^]*cloudflare_dns_record/);
    expect([read("unrelated/main.tf"), existsSync(join(top, "modules/site-v4"))]).toEqual([V4 + RECORD, false]);
  });
});

describeWithTerraform("a remote module for v4", () => {
  const installed = (key) => ({
    Key: key,
    Source: "acme/site/cloudflare//site",
    Dir: `.terraform/modules/${key}/site`,
  });
  const call = (name) => block(`module "${name}"`, 'source  = "acme/site/cloudflare//site"', 'version = "1.2.0"');
  const files = {
    "main.tf": V4 + call("a") + call("b"),
    ".terraform/modules/modules.json": JSON.stringify({ Modules: [installed("a"), installed("b")] }),
    ...Object.fromEntries(
      ["a", "b"].flatMap((key) => [
        [`.terraform/modules/${key}/site/main.tf`, calling("../record")],
        [`.terraform/modules/${key}/record/main.tf`, V4 + RECORD],
      ]),
    ),
  };
  const fixIn = (cwd) => tfmend(["fix", "-", "--write"], { cwd, input: stateText([]) });

  test("stops a fix before it writes, with the entries to paste", async () => {
    const root = scratch(files);
    const { exitCode, stderr } = await fixIn(root);
    expect([exitCode, stderr]).toEqual([2, expect.stringContaining("module.a: { action: copy }")]);
    expect(readFileSync(join(root, "main.tf"), "utf8")).toBe(files["main.tf"]);
  });

  test("is copied once for two calls, with the modules beside it, and converted", async () => {
    const root = scratch({
      ...files,
      "tfmend.yaml": "modules:\n  module.a: { action: copy }\n  module.b: { action: copy }\n",
    });
    const { exitCode, all } = await fixIn(root);
    const written = filesIn(root);
    expect([exitCode, written["main.tf"].match(/source = "\.\/modules\/a\/site"\n\}/g)?.length], all).toEqual([0, 2]);
    expect(written["modules/a/record/main.tf"]).toContain("cloudflare_dns_record");
    expect(written["modules/a/ORIGIN.tfmend.md"]).toContain("acme/site/cloudflare//site, version 1.2.0");
  });
});

test("a module's origin is noted without its credentials", () => {
  expect(withoutCredentials("git::https://me:token@example.com/site.git?sshkey=abc&ref=v1")).toBe(
    "git::https://example.com/site.git?ref=v1",
  );
});

test("a module that is still on v4 is converted after its root module", async () => {
  const files = { "versions.tf": V4.replace("~> 4.0", "5.22.0"), "site/main.tf": V4 + RECORD };
  expect((await converted(calling("./site"), { files })).words("site/main.tf")).toContain('name = "www" ttl = 1');
});

test("the blocks that Terragrunt generates are found in the nearest heredoc or template of their label", async () => {
  const generate = (label, contents) => `generate "${label}" {\n  contents = ${contents}\n}\n`;
  const provider = (retries) => `<<-END\n    provider "cloudflare" {\n      retries = ${retries}\n    }\n  END`;
  const top = scratch({
    "root.hcl":
      generate("provider", provider(1)) + generate("versions", 'file("${get_parent_terragrunt_dir()}/versions.tpl")'),
    "versions.tpl": `%{ if true }\n${V4}%{ endif }\n`,
    "unit/terragrunt.hcl": generate("provider", provider(2)),
  });
  const files = await readGeneratedBlocks({ folder: join(top, "unit"), generateLabels: ["provider", "versions"] }, top);
  expect(files.map(({ name, allBlocks }) => [name, ...allBlocks.map(({ header }) => header)])).toEqual([
    ["unit/terragrunt.hcl", "provider.cloudflare"],
    ["versions.tpl", "terraform"],
  ]);
});
