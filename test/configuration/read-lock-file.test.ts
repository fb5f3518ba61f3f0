import { expect, test } from "vitest";
import { lockedProvider } from "../../src/configuration/read-lock-file.js";
import { scratch } from "../support/files.js";

const entry = (source, version) =>
  `provider "${source}" {\n  version = "${version}"\n  hashes = [\n    "h1:a=",\n  ]\n}\n`;
const locked = (text) => lockedProvider(scratch({ ".terraform.lock.hcl": text }), "cloudflare/cloudflare");

test("finds Cloudflare's own entry among others", async () => {
  const source = "example.com/cloudflare/cloudflare";
  const text =
    entry("example.com/a/aws", "6.0.0") + entry("example.com/old/cloudflare", "2.0.0") + entry(source, "5.22.0");
  expect(await locked(text)).toEqual({ source, version: "5.22.0" });
});

test("finds nothing without a file or an entry", async () => {
  expect(await lockedProvider(scratch(), "cloudflare/cloudflare")).toBeUndefined();
  expect(await locked(entry("example.com/cloudflare/other", "1.0.0"))).toBeUndefined();
});

test("refuses a file with a merge conflict", async () => {
  await expect(locked("<<<<<<< HEAD\n")).rejects.toThrow(".terraform.lock.hcl has a syntax error on line 1.");
});
