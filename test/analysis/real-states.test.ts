import { readFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { parseState } from "../../src/index.js";
import { unflatten } from "../../src/state/parse/unflatten.js";
import { tfmend } from "../support/cli.js";
import { fixture, scratch } from "../support/files.js";
import { entry, like, record, repairFor, rowFor, rowsFor, stateText, ZONE } from "../support/states.js";

const sample = (name) => fixture("cases", `${name}.tfstate`);
const words = (text) => text.replace(/\s+/g, " ");

describe("an old state", () => {
  test("gives its import ID from attributes_flat", async () => {
    const { of } = await repairFor(readFileSync(sample("flat-attributes"), "utf8"));
    expect(of("import")).toMatchObject([{ address: "cloudflare_dns_record.www", id: `${ZONE}/${"5".repeat(32)}` }]);
  });

  test("has its flat lists, sets and maps read", () => {
    const flat = {
      "tags.#": "2",
      "tags.8812": "a",
      "tags.9913": "b",
      "labels.%": "1",
      "labels.example.com/team": "edge",
      "rule.#": "1",
      "rule.0.on": "true",
    };
    expect(unflatten(flat)).toEqual({ tags: ["a", "b"], labels: { "example.com/team": "edge" }, rule: [{ on: true }] });
  });

  test.each([["analyse"], ["plan", "--offline"]])("makes %s say that it predates 4.52.5", async (...args) => {
    const { all } = await tfmend([...args, sample("provider-3")], { cwd: scratch() });
    expect(words(all)).toContain("predates provider 4.52.5. Pin 4.52.5 or a later 4.x, apply once");
  });

  test("is not suspected where 4.52.5 wrote it", async () => {
    expect((await rowFor(like("cloudflare_record.apex"))).rules).not.toContain("old-release");
  });
});

test("a record that a conversion by hand left at its old schema version is kept", async () => {
  expect(await rowFor(record("cloudflare_dns_record.www", 1))).toMatchObject({ action: "keep" });
});

describe("a release with a known fault", () => {
  test("gets a finding that names one which works", async () => {
    const { exitCode, stdout } = await tfmend(["analyse", sample("user-group-5.19"), "--to", "5.20.0"]);
    expect([exitCode, words(stdout)]).toEqual([2, expect.stringContaining("Go to provider 5.21.0 or later instead")]);
  });

  test.each(["5.19.1", "5.21.0", "5.22.0"])("is not confused with %s", async (to) => {
    expect((await tfmend(["analyse", sample("user-group-5.19"), "--to", to])).stdout).not.toContain("known-fault");
  });
});

test("a release that avoids the surgery is named first", async () => {
  const { stdout } = await tfmend(["analyse", fixture("edge/v4.tfstate"), "--to", "5.8.4", "--format", "json"]);
  expect(JSON.parse(stdout).warnings[0]).toMatch(/^Provider 5.22.0 needs no repair for \d+ entries/);
});

test("a provider's for_each in OpenTofu, which is stored on each instance, is read", () => {
  const state = JSON.parse(
    stateText([record('cloudflare_record.www["a"]', 1), record('cloudflare_record.www["b"]', 2)]),
  );
  const [resource] = state.resources;
  delete resource.provider;
  for (const instance of resource.instances)
    instance.provider = `provider["registry.opentofu.org/cloudflare/cloudflare"].by_account["${instance.index_key}"]`;
  expect(parseState(JSON.stringify(state)).instances.map(({ providerAlias }) => providerAlias)).toEqual([
    'by_account["a"]',
    'by_account["b"]',
  ]);
});

test.each([
  ["git-crypt", Buffer.from("\0GITCRYPT\0\xe3\x91\xfe", "latin1"), "git-crypt unlock"],
  ["age", "age-encryption.org/v1\n-> X25519 abc\n", "age --decrypt"],
  ["age", "-----BEGIN AGE ENCRYPTED FILE-----\nYWdl\n", "age --decrypt"],
  ["GPG", "-----BEGIN PGP MESSAGE-----\n\nhQEMA\n", "gpg --decrypt"],
  ["GPG", Buffer.from([0x85, 0x01, 0x0c, 0x03, 0xfe, 0x91]), "gpg --decrypt"],
  ["SOPS", JSON.stringify({ version: "ENC[AES256_GCM,data:x]", sops: { mac: "ENC[x]" } }), "sops --decrypt"],
  ["Git LFS", "version https://git-lfs.github.com/spec/v1\noid sha256:00\nsize 9\n", "git lfs pull"],
])("a file from %s is named as that, with the command", async (cause, content, command) => {
  const folder = scratch({ "a.tfstate": content });
  const { exitCode, stderr } = await tfmend(["analyse", join(folder, "a.tfstate")]);
  expect([exitCode, stderr.includes(cause), stderr.includes(command)], stderr).toEqual([1, true, true]);
});

test("explain knows a crash of the provider", async () => {
  const input = "Error: Plugin did not respond\n\nThe plugin encountered an error, and failed to respond.\n";
  expect((await tfmend(["explain"], { input })).stdout).toContain("The provider crashed");
});

describe("lookups", () => {
  test("are not asked for where there is nothing to look up", async () => {
    const cwd = scratch({ "a.tfstate": stateText([record("cloudflare_record.www", 1)]) });
    expect(await tfmend(["plan", "a.tfstate"], { cwd })).toMatchObject({ exitCode: 0 });
  });

  test("are announced for an import ID that the state lacks", async () => {
    const [lacking, stored] = await rowsFor(
      [record("cloudflare_record.a", 1, { id: null }), record("cloudflare_record.b", 2)],
      { strategy: "reimport" },
    );
    expect([lacking.rules.includes("needs-lookup"), stored.rules.includes("needs-lookup")]).toEqual([true, false]);
  });
});

describe("another provider's entries", () => {
  test("are named as unchecked, with the command that checks them", async () => {
    const { exitCode, stdout } = await tfmend(["analyse", sample("helm-2")]);
    expect([exitCode, stdout.includes("nothing to repair")]).toEqual([0, false]);
    expect(stdout).toContain("--for hashicorp/helm");
  });

  test("are listed in the JSON and in the repair", async () => {
    const provider = 'provider["registry.terraform.io/hashicorp/helm"]';
    const entries = [record("cloudflare_record.www", 1), entry("helm_release.a", { id: "a" }, { provider })];
    const { stdout } = await tfmend(["analyse", "-", "--format", "json"], { input: stateText(entries) });
    expect(JSON.parse(stdout).unchecked).toEqual([{ provider: "hashicorp/helm", instances: 1 }]);
    expect((await repairFor(entries)).files.get("REVIEW.md")).toContain("hashicorp/helm");
  });
});
