import { spawnSync } from "node:child_process";
import { copyFileSync, existsSync, readdirSync, readFileSync, statSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { parseState, writeRepair } from "../../src/index.js";
import { formatAddress } from "../../src/state/address.js";
import { apiError } from "../support/api.js";
import { startBackend } from "../support/servers/backend.js";
import { run, tfmend } from "../support/cli.js";
import { scratch, writeFiles } from "../support/files.js";
import { smallEstate } from "../support/estates/small-estate.js";
import { edgeText, record, repairFor, stateText } from "../support/states.js";
import { describeWithTerraform } from "../support/terraform.js";

const labelsIn = (path) => parseState(readFileSync(path)).instances.map(({ label }) => label);
const KEYS = ['it\'s "x" $(touch hit) `touch hit` ${a}', "line\nbreak\\", "é ’quoted’ *", "a,b", "-rf", "", "0"];
const awkward = KEYS.map((key, index) =>
  record(
    formatAddress({ module: [{ name: "m", key }], mode: "managed", type: "cloudflare_record", name: "r", key }),
    index,
    { zone_id: `$(touch hit)'${index}` },
  ),
);

async function written(text, options) {
  const cwd = scratch({ "copy.tfstate": text });
  await writeRepair(join(cwd, "out"), await repairFor(text, options));
  return {
    cwd,
    copy: join(cwd, "copy.tfstate"),
    script: (name, state = "copy.tfstate") => run("bash", [`out/${name}`, state], { cwd }),
  };
}

const hasShellcheck = spawnSync("shellcheck", ["--version"]).status === 0;
test.skipIf(!hasShellcheck && !process.env.CI)("the scripts pass shellcheck, whatever the addresses hold", async () => {
  const tunnel = JSON.parse(edgeText).resources.find(({ type }) => type === "cloudflare_tunnel").instances[0];
  const { cwd } = await written(stateText([...awkward, { ...tunnel, address: "cloudflare_tunnel.t" }]), {
    to: "5.8.4",
  });
  const scripts = readdirSync(join(cwd, "out")).filter((name) => name.endsWith(".sh"));
  expect(scripts).toEqual(["01-state-rm.sh", "02-patch.sh", "03-import.sh"]);
  expect(await run("shellcheck", scripts, { cwd: join(cwd, "out") })).toMatchObject({ exitCode: 0, stdout: "" });
});

describeWithTerraform("the removal script", () => {
  test("takes exactly 3 of the edge estate's 37 instances, after a backup, and a second run changes nothing", async () => {
    const { copy, script } = await written(edgeText);
    expect((await script("01-state-rm.sh")).exitCode).toBe(0);
    const left = labelsIn(copy);
    expect(
      parseState(edgeText)
        .instances.map(({ label }) => label)
        .filter((label) => !left.includes(label)),
    ).toEqual([
      "cloudflare_access_policy.example",
      "cloudflare_split_tunnel.engineers",
      "cloudflare_zone_settings_override.this",
    ]);
    const once = readFileSync(copy, "utf8");
    expect([left.length, once.includes("9007199254740993"), statSync(copy).mode & 0o777]).toEqual([34, true, 0o600]);
    expect((await script("01-state-rm.sh")).exitCode).toBe(0);
    expect([readFileSync(copy, "utf8"), readFileSync(`${copy}.serial-39.backup`, "utf8")]).toEqual([once, edgeText]);
  });

  test("treats every address as text, and moved.tf is valid for them too", async () => {
    const text = stateText([...awkward, record("cloudflare_record.stays", 99)]);
    const { cwd, copy, script } = await written(text, {
      decisions: { "module.m.cloudflare_record.r": { action: "forget" } },
    });
    expect((await script("01-state-rm.sh")).exitCode).toBe(0);
    expect([labelsIn(copy), existsSync(join(cwd, "hit"))]).toEqual([["cloudflare_record.stays"], false]);
    const blocks = await written(text);
    expect((await run("terraform", ["fmt", "-check", "out"], { cwd: blocks.cwd })).exitCode).toBe(0);
  });

  test.each([
    ["another lineage", (text) => text.replace("e5cc08f9", "00000000"), "another lineage"],
    ["an older serial", (text) => text.replace('"serial": 39', '"serial": 38'), "older than"],
    ["a newer serial", (text) => text.replace('"serial": 39', '"serial": 45'), "newer than"],
    ["UTF-16", (text) => Buffer.from(`\uFEFF${text}`, "utf16le"), "plain UTF-8"],
  ])("refuses a copy with %s", async (_, change, cause) => {
    const { copy, script } = await written(edgeText);
    writeFileSync(copy, change(edgeText));
    expect(await script("01-state-rm.sh")).toMatchObject({ exitCode: 1, stderr: expect.stringContaining(cause) });
    expect(readFileSync(copy).equals(Buffer.from(change(edgeText)))).toBe(true);
  });

  test("does not run while an entry is unresolved", async () => {
    const { copy, script } = await written(edgeText, { to: "5.8.4" });
    expect(await script("01-state-rm.sh")).toMatchObject({
      exitCode: 1,
      stderr: expect.stringContaining("unresolved"),
    });
    expect(readFileSync(copy, "utf8")).toBe(edgeText);
  });
});

describeWithTerraform("the import script", () => {
  async function planned(...flags) {
    const estate = await smallEstate("v5");
    const { folder, env, terraform } = estate;
    const [copy, backend] = [join(scratch(), "copy.tfstate"), await startBackend()];
    copyFileSync(join(folder, "terraform.tfstate"), copy);
    backend.at().text = readFileSync(copy, "utf8");
    writeFiles(folder, { "backend.tf": backend.at().hcl, "terraform.tfstate": "" });
    await terraform("init");
    expect((await tfmend(["plan", copy, ...flags], { cwd: folder, env })).exitCode).toBe(0);
    backend.requests.length = 0;
    const script = (name, more = {}) =>
      run("bash", [`tfmend-repair/${name}`, copy, "-var-file=test.tfvars"], { cwd: folder, env: { ...env, ...more } });
    return { ...estate, copy, backend, script };
  }

  test("imports many in one plan, takes nothing else from it, and never reaches the real backend", async () => {
    const { api, backend, copy, folder, script } = await planned("--strategy", "reimport");
    const [before, files] = [parseState(readFileSync(copy)), readdirSync(folder)];
    expect((await script("03-import.sh")).stderr).toContain("earlier scripts have not run");
    for (const name of ["01-state-rm.sh", "02-patch.sh"]) expect((await script(name)).exitCode).toBe(0);
    expect((await script("03-import.sh")).all).toBe("Imported 8 in one batch.");

    const done = readFileSync(copy, "utf8");
    const zoneOf = ({ instances }) => instances.find(({ type }) => type === "cloudflare_zone");
    expect(zoneOf(parseState(done))).toEqual(zoneOf(before));
    expect(labelsIn(copy)).toContain(`cloudflare_dns_record.txt["it's \\"a.b\\" $(x)"]`);
    for (const name of ["01-state-rm.sh", "02-patch.sh", "03-import.sh"])
      expect((await script(name)).all).toContain("already in this copy");
    expect([readFileSync(copy, "utf8"), readdirSync(folder), backend.requests, api.writes()]).toEqual([
      done,
      files,
      [],
      [],
    ]);
  });

  test("a single import leaves every other entry as it was, though Terraform upgrades them", async () => {
    const { api, copy, script } = await planned("--strategy", "reimport");
    for (const name of ["01-state-rm.sh", "02-patch.sh"]) await script(name);
    const before = parseState(readFileSync(copy)).instances;
    api.intercept(({ path }) => path.includes("/proxy_endpoints/") && apiError(403, "Denied"));
    expect((await script("03-import.sh")).stdout).toContain("one by one");
    const after = parseState(readFileSync(copy)).instances;
    expect(after.length).toBeGreaterThan(before.length);
    expect(after).toEqual(expect.arrayContaining([...before]));
  });

  test("falls back to single imports, keeps those before a failure, and resumes", async () => {
    const { api, copy, script } = await planned("--strategy", "reimport");
    for (const name of ["01-state-rm.sh", "02-patch.sh"]) await script(name);
    const mend = api.intercept(({ path }) => path.includes("/proxy_endpoints/") && apiError(403, "Denied"));
    const failed = await script("03-import.sh");
    expect(failed).toMatchObject({
      exitCode: 1,
      stdout: expect.stringContaining("one by one"),
      stderr: expect.stringContaining("proxy_endpoint.office failed"),
    });
    expect(labelsIn(copy).filter((label) => label.startsWith("cloudflare_dns_record"))).toHaveLength(4);
    mend();
    const resumed = await script("03-import.sh");
    expect([resumed.exitCode, resumed.stdout.split("\n").length]).toEqual([0, 4]);
  });

  test("refuses another provider release than the one that it was planned for", async () => {
    const { script } = await planned("--to", "5.21.0");
    await script("01-state-rm.sh");
    expect(await script("02-import.sh")).toMatchObject({
      exitCode: 1,
      stderr: expect.stringContaining("provider is 5.22.0, and this was planned for 5.21.0"),
    });
  });

  test("refuses a wrapper that goes to the real backend by itself", async () => {
    const { folder, env, copy, backend, script } = await planned();
    writeFiles(folder, {
      "tfmend.yaml": "terraform: [./tf.sh]",
      "tf.sh": `#!/bin/sh\ncd '${folder}' && unset TF_DATA_DIR && exec terraform "$@"\n`,
    });
    await tfmend(["plan", copy], { cwd: folder, env });
    await script("01-state-rm.sh");
    expect(await script("02-import.sh")).toMatchObject({
      exitCode: 1,
      stderr: expect.stringContaining("does not read the local copy"),
    });
    expect(backend.requests.filter(({ method }) => method !== "GET")).toEqual([]);
  });
});
