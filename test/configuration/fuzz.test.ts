import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import fc from "fast-check";
import { expect, test } from "vitest";
import { UserError } from "../../src/base/user-error.js";
import { readConfiguration } from "../../src/configuration/read-configuration.js";
import { fixture, scratch } from "../support/files.js";

const HCL = `${readFileSync(fixture("edge/v5/modules/site/main.tf"), "utf8")}
module "m" { source = "./" }
removed {
  from = module.m.t.a
  lifecycle { destroy = false }
}
import {
  to = t.a["\${each.key}"]
  id = <<-E
    %{ if a }1e3%{ endif }
  E
}`;
const JSON_TEXT = JSON.stringify(
  { resource: { t: { a: { count: 1 } } }, module: { m: { source: "./m" } }, moved: [{ from: "t.a[0]", to: "t.b" }] },
  null,
  1,
);
const PIECES = [...'{}[]()"\\\n#=,.:\0é', "${", "%{", "<<E\n", "/*", "null", "😀", "moved", "\\u0000", ""];
const edits = fc.array(fc.tuple(fc.nat(), fc.nat(12), fc.constantFrom(...PIECES)), { minLength: 1, maxLength: 5 });

function mutate(text, [position, length, piece]) {
  const at = position % (text.length + 1);
  return text.slice(0, at) + piece + text.slice(at + length);
}

test.each([
  ["main.tf", HCL],
  ["main.tf.json", JSON_TEXT],
])("a damaged %s is read or refused, and never crashes", async (name, text) => {
  const folder = scratch();
  const property = fc.asyncProperty(edits, async (list) => {
    writeFileSync(join(folder, name), list.reduce(mutate, text));
    const result = await readConfiguration(folder).catch((error) => error);
    if (result instanceof Error) expect(result).toBeInstanceOf(UserError);
    else expect(result.modules.has("")).toBe(true);
  });
  await fc.assert(property, { seed: 5, numRuns: 600 });
});
