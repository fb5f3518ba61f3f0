import fc from "fast-check";
import { expect, test } from "vitest";
import { environmentFromSettings } from "../../src/settings/environment.js";
import { loadSettings } from "../../src/settings/load-settings.js";
import { parseSettings } from "../../src/settings/parse-settings.js";
import { scratch } from "../support/files.js";
import { damaged, ENCODINGS, resultOrRefusal } from "../support/saved-forms.js";

const FILE = `target: 5.22.0
terraform: [./tf.sh]
detect: aws
environments:
  test: { match: 012345678901, varFile: test.tfvars }
  prod:
    match: "210987654321"
    after: test
    decisions:
      cloudflare_record.www: { action: reimport, id: PROD/ID }
decisions:
  cloudflare_record.www: { action: forget }
  'cloudflare_record.txt["é"]': { action: forget, reason: gone }
accept:
`;

test("an unquoted account keeps its leading zero", () => {
  expect(environmentFromSettings(parseSettings(FILE), "test").runner.identity).toEqual({
    detect: "aws",
    match: ["012345678901"],
  });
});

test("an environment's decision wins over the file's", () => {
  const { decisions } = environmentFromSettings(parseSettings(FILE), "prod");
  expect(decisions).toEqual({
    "cloudflare_record.www": { action: "reimport", id: "PROD/ID" },
    'cloudflare_record.txt["é"]': { action: "forget", reason: "gone" },
  });
});

test.each(Object.entries(ENCODINGS))("reads the same settings with %s", async (_, save) => {
  expect(await loadSettings(scratch({ "tfmend.yaml": save(FILE) }))).toEqual(parseSettings(FILE));
});

test.each([
  ["target: 5.22.0\ndecision: {}", /line 2: .*"decision"/],
  ["version: 2", /needs a newer tfmend/],
  ["decisions:\n  a_b.c: { action: delete }", /line 2: .*forget, reimport, move or keep/],
  ["decisions:\n  a_b.c[x]: { action: forget }", /expected an address/],
  ["environments:\n  ../up: {}", /letters, digits/],
  ["environments:\n  a: { after: b }", /no environment b/],
  ["environments:\n  a: { after: b }\n  b: { after: a }", /circle/],
  ["environments:\n  a: { match: 1 }\n  b: { match: 1 }", /same identity/],
  ["accept:\n  - { address: a_b.c, change: ttl }", /say why/],
  ["target: a\ntarget: b", /line 2: .*unique/],
  ["environments:\n\ta: {}", /line 2/],
])("refuses %j", (text, cause) => {
  expect(() => parseSettings(text)).toThrow(cause);
});

test("says so when the file is named tfmend.yml", async () => {
  await expect(loadSettings(scratch({ "tfmend.yml": FILE }))).rejects.toThrow("tfmend.yml");
});

test("damaged settings are read or refused", () => {
  const check = (text) => void expect(() => resultOrRefusal(() => parseSettings(text))).not.toThrow();
  fc.assert(fc.property(damaged(fc, FILE), check), { seed: 5, numRuns: 1000 });
});
