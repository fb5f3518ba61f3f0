import { truncateSync } from "node:fs";
import { join } from "node:path";
import { gzipSync } from "node:zlib";
import fc from "fast-check";
import { expect, test } from "vitest";
import { cloudflare } from "../../src/cloudflare/pack.js";
import { parseState, readState } from "../../src/state/parse-state.js";
import { managedInstances } from "../../src/state/state.js";
import { scratch } from "../support/files.js";
import { damaged, ENCODINGS, LOGS, resultOrRefusal } from "../support/saved-forms.js";
import { edgeText, entry, like, stateText } from "../support/states.js";

test.each(Object.entries({ ...ENCODINGS, ...LOGS }))("reads the same state with %s", (_, save) => {
  expect(parseState(save(edgeText))).toEqual(parseState(edgeText));
});

test("reads a state on one line, after a prefix", () => {
  expect(parseState(`[wrapper] ${JSON.stringify(JSON.parse(edgeText))}\nbye`).instances).toHaveLength(37);
});

test("takes Cloudflare's managed instances under either registry and any alias, and nothing else", () => {
  const state = parseState(
    stateText([
      entry("cloudflare_zone.a", {}, { provider: 'provider["registry.opentofu.org/cloudflare/cloudflare"]' }),
      entry(
        "module.m[0].cloudflare_zone.b",
        {},
        { provider: 'module.m.provider["registry.terraform.io/cloudflare/cloudflare"].eu' },
      ),
      entry("cloudflare_zone.c", {}, { provider: "provider.cloudflare" }),
      entry("data.cloudflare_zone.d", {}),
      entry("cloudflare_zone.e", {}, { provider: 'provider["registry.terraform.io/other/cloudflare-ish"]' }),
    ]),
  );
  expect(managedInstances(state, cloudflare.source).map(({ label, providerAlias }) => [label, providerAlias])).toEqual([
    ["cloudflare_zone.a", undefined],
    ["module.m[0].cloudflare_zone.b", "eu"],
    ["cloudflare_zone.c", undefined],
  ]);
});

test("a deposed object belongs to its instance, wherever it is listed", () => {
  const { instances } = parseState(
    stateText([
      entry("a_b.c", { id: "old" }, { deposed: "00aa" }),
      entry("a_b.c", { id: "new" }, { status: "tainted" }),
    ]),
  );
  expect(instances).toMatchObject([
    { attributes: { id: "new" }, tainted: true, deposed: [{ attributes: { id: "old" } }] },
  ]);
});

const SECRET = "hunter2-marker";
const withSecret = stateText([entry("cloudflare_tunnel.t", { secret: SECRET })]);
const json = (value) => JSON.stringify({ ...value, note: SECRET });

test.each([
  ["empty", " \n", /is empty/],
  ["cut short", withSecret.slice(0, withSecret.indexOf(SECRET) + 30), /truncated/],
  ["cut in UTF-16", Buffer.from(withSecret, "utf16le").subarray(0, 301), /truncated/],
  ["damaged", withSecret.replace(`"${SECRET}"`, SECRET), /not valid JSON/],
  ["format 3", json({ version: 3, serial: 1, modules: [] }), /format 3/],
  ["a later format", json({ version: 5 }), /format 5/],
  [
    "encrypted",
    json({ serial: 1, lineage: "x", encrypted_data: "AAAA", encryption_version: "v0" }),
    /encrypted by OpenTofu/,
  ],
  ["show -json", json({ format_version: "1.0", values: {} }), /terraform show -json/],
  ["a plan", json({ format_version: "1.2", resource_changes: [] }), /a Terraform plan/],
  ["a binary plan", Buffer.from(`PK\u0003\u0004${SECRET}`), /saved Terraform plan/],
  ["a printed plan", `Terraform will perform the following actions:\n${SECRET}`, /text of a Terraform plan/],
  ["the backend stub", json({ version: 3, serial: 1, backend: { type: "s3" } }), /backend stub/],
  ["other JSON", json({}), /not a Terraform state/],
  ["compressed", gzipSync(withSecret), /not UTF-8 or UTF-16/],
  ["two states", withSecret + withSecret, /2 JSON documents/],
  [
    "too deep",
    withSecret.replace(`"${SECRET}"`, "[".repeat(50_000) + "]".repeat(50_000)),
    /deeper than the limit of 200/,
  ],
  [
    "wrong inside",
    withSecret.replace('"schema_version": 0', `"schema_version": "${SECRET}"`),
    /resources\[0\].instances\[0\].schema_version/,
  ],
  ["listed twice", stateText([entry("a_b.c", {}), entry("a_b.c", {})]), /one instance twice/],
])("names the cause for a file that is %s, and quotes none of it", (_, content, cause) => {
  expect(() => parseState(content)).toThrow(
    expect.objectContaining({ name: "UserError", message: expect.stringMatching(cause) }),
  );
  expect(() => parseState(content)).not.toThrow(SECRET);
});

test("names a directory, a missing file and a file past the size limit", async () => {
  const folder = scratch({ huge: "" });
  truncateSync(join(folder, "huge"), 257 * 2 ** 20);
  await expect(readState(folder)).rejects.toThrow("is a directory");
  await expect(readState(join(folder, "nothing"))).rejects.toThrow("does not exist");
  await expect(readState(join(folder, "huge"))).rejects.toThrow("limit of 256 MB");
});

const small = stateText([like("cloudflare_tunnel.office"), like("cloudflare_r2_bucket.assets")]);

test("a state cut anywhere is refused", () => {
  const read = Array.from({ length: small.length - 2 }, (_, end) =>
    resultOrRefusal(() => parseState(small.slice(0, end))),
  );
  expect(read.filter(Boolean)).toEqual([]);
});

test("a damaged state is read as JSON.parse would read it, or refused", () => {
  const check = (text) => {
    const state = resultOrRefusal(() => parseState(text));
    expect(state?.instances.length).toBe(
      state && (JSON.parse(state.text).resources ?? []).flatMap(({ instances }) => instances ?? []).length,
    );
  };
  fc.assert(fc.property(damaged(fc, small), check), { seed: 4, numRuns: 2000 });
});
