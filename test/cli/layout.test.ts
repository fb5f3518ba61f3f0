import { readFileSync } from "node:fs";
import { join } from "node:path";
import { stripVTControlCharacters } from "node:util";
import { describe, expect, test } from "vitest";
import { wrapWords } from "../../src/cli/terminal/wrap-words.js";
import { tfmend } from "../support/cli.js";
import { largeStateText } from "../support/estates/large-estate.js";
import { fixture, scratch } from "../support/files.js";
import { EDGE, record, repairFor, stateText } from "../support/states.js";
import { onTerminal } from "../support/terminal.js";

const GITHUB_LIMIT = 65_536;
const LARGE = largeStateText();

/** A command, a step with its addresses, or a line that is one long word. */
const isUnbreakable = (line) =>
  /^\s*(?:Next: )?(?:tfmend|bash|rm|patch|import) /.test(line) ||
  /^(?:blocked|review)?\s*(?:`[^`]*`|\["[^"]*"\]|\S)+$/.test(line);
const tooWide = (text, width) => text.split(/\r?\n/).filter((line) => line.length > width && !isUnbreakable(line));

/** The test environment's plan, with each update losing every setting. */
function harmfulPlan(copies = 1) {
  const plan = JSON.parse(readFileSync(fixture("estate/test.plan.json"), "utf8"));
  const harmed = (resource, copy) => {
    const after = Object.fromEntries(Object.keys(resource.change.before ?? {}).map((name) => [name, null]));
    const change = { ...resource.change, actions: ["update"], after, after_unknown: {} };
    return { ...resource, address: `module.copy${copy}.${resource.address}`, previous_address: undefined, change };
  };
  const changes = Array.from({ length: copies }, (_, copy) => plan.resource_changes.map((one) => harmed(one, copy)));
  return JSON.stringify({ ...plan, resource_changes: changes.flat() });
}

test("wrapping keeps a command and an address whole", () => {
  const text = 'Run `tfmend plan --env prod` for module.site["a b c"].cloudflare_record.x now';
  expect(wrapWords(text, 12)).toEqual(["Run", "`tfmend plan --env prod`", "for", text.slice(33, -4), "now"]);
});

test("a long line of HCL is broken only where it stays valid", () => {
  expect(wrapWords('Set `rules = [{ name = "a, b", on = true }]`.', 20)).toEqual([
    "Set `rules = [{",
    'name = "a, b",',
    "on = true }]`.",
  ]);
});

describe.each([
  ["analyse", ["analyse", "large.tfstate", "--to", "5.8.4"]],
  ["plan", ["plan", "large.tfstate", "--offline", "--strategy", "reimport"]],
  ["verify", ["verify", "plan.json"]],
  ["doctor", ["doctor"]],
])("%s on 600 instances", (_, args) => {
  const folder = () => scratch({ "large.tfstate": LARGE, "plan.json": harmfulPlan(6) });

  test("keeps to 100 columns in a log, and to two screens", async () => {
    const { all, stdout } = await tfmend(args, { cwd: folder(), env: { COLUMNS: undefined } });
    expect(tooWide(all, 100)).toEqual([]);
    expect(stdout.split("\n").length).toBeLessThanOrEqual(48);
    expect(stdout.split("\n").length).toBeGreaterThan(5);
  });

  test("keeps to a terminal of 80 columns", async () => {
    const { stdout } = await onTerminal(args, [["Go through", "n"]], { cwd: folder(), columns: 80 });
    const text = stripVTControlCharacters(stdout).replace(/^.*Go through.*$/gm, "");
    expect([text.length > 300, tooWide(text, 80)]).toEqual([true, []]);
  });
});

test("an ordinary rename is a repair, not an error, and the answer comes first", async () => {
  const input = stateText([record("cloudflare_record.www", 1)]);
  const { stdout } = await tfmend(["analyse", "-"], { input });
  expect(stdout.split("\n").slice(1, 4)).toEqual([
    "Not ready to apply yet. tfmend has a repair for 1 entry.",
    "Needs you: nothing.",
    "Next: tfmend plan STATE --offline",
  ]);
  expect([stdout.includes("repair[renamed-type]"), stdout.includes("error")]).toEqual([true, false]);
  const json = JSON.parse((await tfmend(["analyse", "-", "--format", "json"], { input })).stdout);
  expect(json.instances[0].findings[0].severity).toBe("error");
});

test("the reason of 60 unresolved entries is given once, and the files list them all", async () => {
  const entries = Array.from({ length: 60 }, (_, n) => record(`cloudflare_record.r${n}`, n, { id: null }));
  const cwd = scratch({ "a.tfstate": stateText(entries) });
  const args = ["plan", "a.tfstate", "--offline", "--strategy", "reimport"];
  const outputs = [
    (await tfmend(args, { cwd })).stdout,
    (await tfmend([...args, "--verbose"], { cwd })).stdout,
    readFileSync(join(cwd, "tfmend-repair/REVIEW.md"), "utf8"),
  ];
  expect(outputs.map((text) => text.match(/In tfmend.yaml, decide/g).length)).toEqual([1, 1, 1]);
  expect(outputs.map((text) => text.includes("cloudflare_record.r59"))).toEqual([false, true, true]);
});

describe("REVIEW.md", () => {
  test("has what decides on its first screen, and does not send its reader to itself", async () => {
    const review = (await repairFor(LARGE)).files.get("REVIEW.md");
    const firstScreen = review.split("\n").slice(0, 14).join("\n");
    for (const words of ["Needs you:", "**Danger:**", "Digest: "]) expect(firstScreen).toContain(words);
    expect(review).not.toContain("REVIEW.md");
  });

  test("fits in a comment with its tables whole, and another file has the rest", async () => {
    const { files, of } = await repairFor(LARGE, { strategy: "reimport" });
    const review = files.get("REVIEW.md");
    expect(review.length).toBeLessThan(GITHUB_LIMIT);
    expect(review.split("\n").filter((line) => line.startsWith("|") && !line.endsWith("|"))).toEqual([]);
    expect(review.match(/<details>/g)).toHaveLength(review.match(/<\/details>/g).length);
    expect(of("import").filter(({ id }) => !files.get("ALL-STEPS.md").includes(id))).toEqual([]);
  });
});

test("verify's Markdown fits in a comment, and counts what it leaves out", async () => {
  const { stdout } = await tfmend(["verify", "-", "--format", "markdown"], { input: harmfulPlan(6), cwd: scratch() });
  expect([stdout.length < GITHUB_LIMIT, /and \d+ more/.test(stdout)]).toEqual([true, true]);
});

test("a finding has its file and line where the configuration is known", async () => {
  const config = fixture("edge/v5");
  const { instances } = JSON.parse((await tfmend(["analyse", EDGE, "--config", config, "--format", "json"])).stdout);
  const { location } = instances.find(({ address }) => address.startsWith("module."));
  const line = readFileSync(join(config, location.file), "utf8").split("\n")[location.line - 1];
  expect([location.file, line]).toEqual(["modules/site/main.tf", expect.stringMatching(/^resource "cloudflare_/)]);
});
