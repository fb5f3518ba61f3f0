import { copyFileSync, cpSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { tfmend } from "../support/cli.js";
import { fixture, scratch } from "../support/files.js";
import { smallEstate } from "../support/estates/small-estate.js";
import { edgeText, like, record, repairFor } from "../support/states.js";
import { describeWithTerraform } from "../support/terraform.js";

const BLOCKS = { emit: "blocks" };

test("a resource in a child module is removed once for all its instances, and imported for each", async () => {
  const records = ["a", "b"].map((key, index) => record(`module.m["${key}"].cloudflare_record.r[0]`, index));
  const { files } = await repairFor(records, { ...BLOCKS, to: "5.8.4" });
  expect([...files.keys()].sort()).toEqual(["REVIEW.md", "imports.tf", "removed.tf", "repair.json"]);
  expect(files.get("removed.tf").match(/from = .*|destroy = .*/g)).toEqual([
    "from = module.m.cloudflare_record.r",
    "destroy = false",
  ]);
  expect(files.get("imports.tf").match(/to = .*/g)).toEqual(
    ["a", "b"].map((key) => `to = module.m["${key}"].cloudflare_dns_record.r[0]`),
  );
});

test("says plainly what blocks cannot express: one instance's removal, and a patch", async () => {
  const policies = ["example", "reusable"].map((name, index) =>
    like(`cloudflare_access_policy.${name}`, {}, { address: `cloudflare_access_policy.p[${index}]` }),
  );
  const { repair, files } = await repairFor([...policies, like("cloudflare_tunnel.office")], {
    ...BLOCKS,
    strategy: "reimport",
    decisions: { [policies[1].address]: { action: "move" } },
  });
  expect(repair.unresolved).toMatchObject([
    { address: policies[0].address, reason: expect.stringContaining("cannot name one instance") },
    { address: "cloudflare_tunnel.office" },
  ]);
  expect(files.has("removed.tf")).toBe(false);
});

test("does not repeat the user's own blocks", async () => {
  const config = scratch({
    "own.tf": "removed {\n  from = cloudflare_split_tunnel.engineers\n  lifecycle {\n    destroy = false\n  }\n}\n",
  });
  cpSync(fixture("edge/v5"), config, { recursive: true });
  const { files } = await repairFor(edgeText, { ...BLOCKS, config });
  expect(files.has("moved.tf")).toBe(false);
  expect(files.get("removed.tf").match(/from = .*/g)).toEqual([
    "from = cloudflare_access_policy.example",
    "from = cloudflare_zone_settings_override.this",
  ]);
});

describeWithTerraform("with Terraform", () => {
  test("the two pull requests send no DELETE, and end with nothing to add or destroy", async () => {
    const { folder, api, env, terraform } = await smallEstate("v4");
    const out = scratch();
    const vars = "-var-file=test.tfvars";
    const plan = (...flags) =>
      tfmend(["plan", fixture("small/v4.tfstate"), "--emit", "blocks", "--out", out, "--to", "5.22.0", ...flags], {
        cwd: folder,
        env,
      });
    const add = (...names) => names.forEach((name) => copyFileSync(join(out, name), join(folder, name)));
    expect((await plan()).exitCode).toBe(0);

    const { removedBlocks } = JSON.parse(readFileSync(join(out, "repair.json"), "utf8"));
    const without = (text, { from }) =>
      text.replace(new RegExp(`resource "${from.replace(".", '" "')}" \\{[^]*?\\n\\}\\n\\n?`), "");
    writeFileSync(
      join(folder, "main.tf"),
      removedBlocks.reduce(without, readFileSync(join(folder, "main.tf"), "utf8")),
    );
    add("removed.tf");
    await terraform("init");
    expect((await terraform("apply", "-auto-approve", vars)).stdout).toContain("0 added, 0 changed, 0 destroyed");
    await terraform("fmt", "-check", out);

    rmSync(join(folder, "removed.tf"));
    cpSync(fixture("small/v5"), folder, { recursive: true });
    rmSync(join(folder, "moved.tf"));
    await terraform("init", "-upgrade");
    expect((await plan("--config", ".")).exitCode).toBe(0);
    add("moved.tf", "imports.tf");
    await terraform("plan", vars, "-out=first.plan");
    const adopted = scratch();
    expect(
      (await tfmend(["plan", "--from-plan", "first.plan", "--emit", "blocks", "--out", adopted], { cwd: folder, env }))
        .stdout,
    ).toContain("2 imports");
    copyFileSync(join(adopted, "imports.tf"), join(folder, "adopted.tf"));
    await terraform("fmt", "-check", out);
    await terraform("validate");

    expect((await terraform("apply", "-auto-approve", vars)).stdout).toMatch(
      /4 imported, 0 added, \d+ changed, 0 destroyed/,
    );
    expect((await terraform("plan", vars)).stdout).toContain("No changes.");
    expect(api.requests.filter(({ method }) => method === "DELETE" || method === "POST")).toEqual([]);
  });
});
