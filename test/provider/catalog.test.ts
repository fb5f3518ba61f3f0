import { expect, test } from "vitest";
import { cloudflare } from "../../src/cloudflare/pack.js";
import { analyse, parseState } from "../../src/index.js";
import { describeMismatch, dropUnsupported, findShapeProblems } from "../../src/provider/shape.js";
import { parseRelease } from "../../src/provider/versions.js";
import { scratch } from "../support/files.js";
import { edgeText } from "../support/states.js";

const SHAPE = { n: "number", b: "bool", s: "string", deep: { list: { object: { m: { map: { list: "string" } } } } } };

test("finds every mismatch at any depth, and lets through the scalars that the decoder converts", () => {
  expect(findShapeProblems({ n: "12", b: "true", s: 3, deep: null }, SHAPE).mismatches).toEqual([]);
  const { mismatches, unsupported } = findShapeProblems(
    { n: "x", s: [], deep: [{ m: { k: "v" }, extra: 1 }, { m: [] }] },
    SHAPE,
  );
  expect(mismatches.map(describeMismatch)).toEqual([
    "n: expected number, got string",
    "s: expected string, got array",
    "deep[0].m.k: expected array, got string",
    "deep[1].m: expected object, got array",
  ]);
  expect(unsupported).toEqual([["deep", 0, "extra"]]);
});

test("drops unknown attributes at every depth, but no key of a map", () => {
  expect(dropUnsupported({ gone: 1, deep: [{ m: { any: ["v"] }, gone: 2 }] }, SHAPE)).toEqual({
    deep: [{ m: { any: ["v"] } }],
  });
});

test("import formats follow the exact release", () => {
  const formats = ["5.5.0", "5.6.0", "5.13.0", "5.14.0"].map((release) =>
    cloudflare.releases.importFormat("cloudflare_account_subscription", release),
  );
  expect(formats).toEqual([undefined, "<account_id>", "<account_id>", "<account_id>/<subscription_id>"]);
});

test("a release that was not measured gets a stand-in from its own side of the upgraders, and a warning", async () => {
  expect(
    ["5.0.0", "5.18.0", "5.19.0-beta.1", "5.30.1"].map((release) =>
      cloudflare.releases.nearestMeasuredRelease(release),
    ),
  ).toEqual(["5.8.4", "5.8.4", "5.22.0", "5.22.0"]);
  const report = await analyse(parseState(edgeText), { to: "5.21.0" });
  expect([report.target, report.warnings.at(-1)]).toEqual(["5.21.0", expect.stringContaining("predicts from 5.22.0")]);
  expect((await analyse(parseState(edgeText))).warnings).toEqual([]);
});

test.each(["4.52.5", "~> 5.0", "latest", "5"])("refuses the target %j", (text) => {
  expect(() => parseRelease(text, "--to", cloudflare.releases)).toThrow("--to is");
});

test.each([
  ["5.8.4", "5.8.4"],
  ["4.52.5", "5.22.0"],
])("a lock file at %s makes the target %s", async (locked, target) => {
  const config = scratch({
    "main.tf": "",
    ".terraform.lock.hcl": `provider "registry.terraform.io/cloudflare/cloudflare" {\n  version = "${locked}"\n}\n`,
  });
  expect((await analyse(parseState(edgeText), { config })).target).toBe(target);
});
