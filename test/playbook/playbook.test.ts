import { readFileSync } from "node:fs";
import { join } from "node:path";
import fc from "fast-check";
import { expect, test } from "vitest";
import { importSupportOf } from "../../src/analysis/choose-destinations.js";
import { cloudflare } from "../../src/cloudflare/pack.js";
import {
  apiPathFormat,
  findIdParts,
  formatImportId,
  importIdPartNames,
  parseImportId,
} from "../../src/playbook/import-id.js";
import { loadPlaybook } from "../../src/playbook/load-playbook.js";
import { parsePlaybook } from "../../src/playbook/parse-playbook.js";
import { ROOT, scratch } from "../support/files.js";
import { damaged, ENCODINGS, resultOrRefusal } from "../support/saved-forms.js";
import { entry, like, rowFor } from "../support/states.js";

const playbook = await loadPlaybook(cloudflare);
const v4 = cloudflare.releases.catalog(cloudflare.releases.lastOldRelease).types;
const v5 = cloudflare.releases.catalog("5.22.0").types;
const fates = (type) =>
  (playbook.forType(type).successors ?? (v5[type] ? [{ type }] : [])).map((successor) => successor.type);

test("every v4 type has an entry that says what becomes of it", () => {
  const lacking = Object.keys(v4).filter(
    (type) => !playbook.types.includes(type) || (fates(type).length === 0 && !playbook.forType(type).removed),
  );
  expect(lacking).toEqual([]);
  expect(
    Object.keys(v4)
      .flatMap(fates)
      .filter((type) => !v5[type]),
  ).toEqual([]);
});

test("every v4 attribute that v5 lacks is renamed, carried or dropped with advice", () => {
  const unexplained = Object.entries(v4).flatMap(([type, { attributes }]) => {
    const { renames = {}, carried = [], dropped = {} } = playbook.forType(type);
    const isExplained = (name) =>
      name === "timeouts" ||
      name in renames ||
      name in dropped ||
      carried.includes(name) ||
      fates(type).some((to) => name in v5[to].attributes);
    return fates(type).length
      ? Object.keys(attributes)
          .filter((name) => !isExplained(name))
          .map((name) => `${type}.${name}`)
      : [];
  });
  expect(unexplained).toEqual([]);
});

test("every attribute that either schema marks as sensitive is listed as a secret or as readable again", () => {
  const unlisted = playbook.types.flatMap((type) => {
    const { secrets = [], rereadable = {} } = playbook.forType(type);
    const covers = (pattern) => (listed) => new RegExp(`^${listed.replaceAll("*", "[^.]+")}$`).test(pattern);
    const marked = [...(v4[type]?.sensitive ?? []), ...(v5[type]?.sensitive ?? [])];
    return marked
      .filter((pattern) => ![...secrets, ...Object.keys(rereadable)].some(covers(pattern)))
      .map((pattern) => `${type} ${pattern}`);
  });
  expect(unlisted).toEqual([]);
});

test("every import that a v4 type can need is confirmed by a GET on the parts of its ID", () => {
  const faults = [...new Set(Object.keys(v4).flatMap(fates))].filter((type) => {
    const { format } = importSupportOf(type, "5.22.0", playbook);
    const { api } = playbook.forType(type);
    return (
      format &&
      (!api || importIdPartNames(apiPathFormat(api)).some((name) => !importIdPartNames(format).includes(name)))
    );
  });
  expect(faults).toEqual([]);
});

test("an import ID escapes its parts, and follows the instance's own scope", () => {
  const format = "<{accounts|zones}/{account_id|zone_id}>/<key>";
  const build = (attributes) => formatImportId(format, findIdParts(playbook, "other_thing", format, attributes));
  expect(build({ zone_id: "z", account_id: "", id: "a/b%" })).toBe("zones/z/a%2Fb%25");
  expect(build({ zone_id: "z", account_id: "a", id: 7 })).toBe("accounts/a/7");
  expect(build({ id: "x" })).toBeUndefined();
  expect(parseImportId(format, "zones/z/a%2Fb")).toEqual({ scope: "zones/z", key: "a/b" });
  expect(["z/a", "zones/z", "zones/z/a/b", "zones/z/%"].map((id) => parseImportId(format, id))).toEqual(
    Array(4).fill(undefined),
  );
});

const userFile = (text) => ({ playbook: [join(scratch({ "mine.yaml": text }), "mine.yaml")] });

test("a user's playbook adds a type", async () => {
  const mine = userFile("types:\n  cloudflare_homemade:\n    removed: { action: forget, content: It is in the wiki. }");
  expect(await rowFor(entry("cloudflare_homemade.a", {}))).toMatchObject({ action: "manual" });
  expect(await rowFor(entry("cloudflare_homemade.a", {}), mine)).toMatchObject({
    action: "forget",
    text: expect.stringContaining("in the wiki"),
  });
});

test("a user's playbook overrides one key, for the type's former name too, and keeps the rest", async () => {
  const mine = userFile("types:\n  cloudflare_dns_record:\n    secrets: [content]");
  const row = await rowFor(like("cloudflare_record.apex"), { ...mine, to: "5.9.0" });
  expect(row).toMatchObject({ action: "manual", to: ["cloudflare_dns_record.apex"] });
});

test.each([
  ["types:\n  a_b:\n    secret: [x]", /line 3: .*"secret"/],
  ["version: 2", /newer tfmend/],
  ["patches:\n  - { id: a, reason: b, operations: [{ op: remove, path: /attributes/x }] }", /must be a test/],
  ["patches:\n  - { id: a, reason: b, operations: [{ op: test, path: /private, value: 1 }] }", /under \/attributes/],
])("refuses the playbook %j", (text, cause) => {
  expect(() => parsePlaybook(Buffer.from(text), "mine.yaml", cloudflare)).toThrow(cause);
});

const tunnels = readFileSync(join(ROOT, "playbooks/tunnels.yaml"), "utf8");

test.each(Object.entries(ENCODINGS))("reads the same playbook with %s", (_, save) => {
  expect(parsePlaybook(save(tunnels), "", cloudflare)).toEqual(parsePlaybook(Buffer.from(tunnels), "", cloudflare));
});

test("a damaged playbook is read or refused", () => {
  const check = (text) =>
    void expect(() => resultOrRefusal(() => parsePlaybook(Buffer.from(text), "", cloudflare))).not.toThrow();
  fc.assert(fc.property(damaged(fc, tunnels), check), { seed: 6, numRuns: 300 });
});
