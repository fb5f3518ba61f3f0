import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { cachingStateReader, parseState } from "../../src/state/parse-state.js";
import { fixture, scratch } from "../support/files.js";

const TEXT = readFileSync(fixture("small/v4.tfstate"), "utf8");

test("parses an unchanged file once, and sees an edit that keeps the length", async () => {
  const path = join(scratch({ state: TEXT }), "state");
  const read = cachingStateReader();
  const first = await read(path);
  expect(await read(path)).toBe(first);
  writeFileSync(path, TEXT.replace(/"lineage": "./, '"lineage": "X'));
  expect((await read(path)).lineage).toBe(`X${first.lineage.slice(1)}`);
});

test.each([
  ["terraform_version", 1],
  ["serial", 1.5],
  ["lineage", undefined],
  ["resources", {}],
  ["resources[0]", null],
  ["resources[0].module", null],
  ["resources[0].mode", "other"],
  ["resources[0].type", "a b"],
  ["resources[0].name", 1],
  ["resources[0].provider", []],
  ["resources[0].instances", ""],
  ["resources[0].instances[0]", []],
  ["resources[0].instances[0].index_key", -1],
  ["resources[0].instances[0].status", true],
  ["resources[0].instances[0].deposed", 1],
  ["resources[0].instances[0].schema_version", "1"],
  ["resources[0].instances[0].attributes", []],
  ["resources[0].instances[0].attributes_flat", []],
  ["resources[0].instances[0].attributes_flat.id", 1],
  ["resources[0].instances[0].provider", {}],
  ["resources[0].instances[0].sensitive_attributes", {}],
  ["resources[0].instances[0].private", 1],
])("names %s where it is damaged", (place, value) => {
  const state = JSON.parse(TEXT);
  const steps = place.match(/\w+/g);
  steps.slice(0, -1).reduce((outer, step) => (outer[step] ??= {}), state)[steps.at(-1)] = value;
  expect(() => parseState(JSON.stringify(state))).toThrow(`: ${place} is missing or not what format 4 allows`);
});
