import fc from "fast-check";
import { expect, test } from "vitest";
import { renderTerm } from "../../src/editable/render.js";
import { termOf } from "../../src/editable/term.js";
import { parseBlocks } from "../../src/hcl/syntax.js";
import { termForLiveValue } from "../../src/keep-live/values/term-for-live-value.js";
import { run } from "../support/cli.js";
import { filesIn, scratch } from "../support/files.js";
import { APP, app, policy, RULE, rule, runFix, TUNNEL } from "../support/run-fix.js";
import { describeWithTerraform } from "../support/terraform.js";

const PIECES = [
  "${",
  "%{",
  "$${",
  "$",
  "%",
  "}",
  '"',
  "\\",
  "\n",
  "\r",
  "\t",
  "#",
  "/*",
  "<<E",
  "é",
  "😀",
  "\u2028",
  "for",
  "null",
  " ",
  "a",
];
const nasty = fc.array(fc.constantFrom(...PIECES), { maxLength: 6 }).map((parts) => parts.join(""));

/** What a user may have between blocks, and between arguments. */
const between = fc.constantFrom(
  "",
  "\n",
  "# é😀 }\n",
  "/* removed {\n} */\n",
  'locals { a = "${"}"}" }\n',
  "locals {\n  h = <<E\nimport {\nE\n}\n",
);
const inside = fc.constantFrom(
  "",
  "\n",
  "  # precedence = 100\n",
  "  name = <<-E\n    }\n  E\n",
  "\tname=\t1 // é\n",
  "  lifecycle { a = [] }\n",
);
const DOOMED = "removed {\n  from = cloudflare_access_policy.p\n  lifecycle { destroy = false }\n}\n";
const SETTINGS = "  rule_settings = var.settings\n";

const configuration = fc
  .record({
    gaps: fc.array(between, { minLength: 5, maxLength: 5 }),
    lines: fc.array(inside, { minLength: 3, maxLength: 3 }),
    isCrlf: fc.boolean(),
    isOneLine: fc.boolean(),
    isCut: fc.boolean(),
  })
  .map(({ gaps, lines, isCrlf, isOneLine, isCut }) => {
    const blocks = [
      `resource "${APP}" "a" {${isOneLine ? ' type = "A" ' : `\n  type = "B"\n${lines[0]}`}}\n`,
      DOOMED,
      `resource "${RULE}" "r" {\n${lines[1]}${SETTINGS}  precedence    = 100\n}\n`,
      `resource "${TUNNEL}" "t" {}\noutput "o" {\n${lines[2]}  value = ${TUNNEL}.t.cname\n}\n`,
    ];
    const text = blocks.map((one, at) => gaps[at] + one).join("") + gaps[4];
    const ended = isCut ? text.trimEnd() : text;
    return isCrlf ? ended.replaceAll("\n", "\r\n") : ended;
  });

const stateWith = (name) => [
  app("cloudflare_access_application.a", 1),
  policy("cloudflare_access_policy.p", 1, { name: `x${name}` }),
  rule("cloudflare_teams_rule.r"),
];

/** The text with every intended edit taken back. */
function undone(text) {
  const spans = parseBlocks(text).flatMap((one) => [
    ...(one.type === "moved" ? [one] : []),
    ...one.members.filter(({ name }) => name === "policies"),
  ]);
  const rest = spans.reduceRight(
    (kept, { start, end }) => kept.slice(0, start).replace(/(?:\r?\n)+[ \t]*$/, "") + kept.slice(end),
    text,
  );
  return rest.replace("100726 # From the state", "100").replace(/"\$\{(\S+)\.id\}\.cfargotunnel\.com"/, "$1.cname");
}

test("changes no byte outside its edits, and keeps the line ends", async () => {
  await fc.assert(
    fc.asyncProperty(configuration, nasty, async (before, name) => {
      const { main, left } = await runFix({ "main.tf": before }, stateWith(name));
      expect(left).toBe("");
      expect(main.includes("\r\n") ? /(?<!\r)\n/.test(main) : before.includes("\r")).toBe(false);

      // A block on one line has to be opened, and a deleted one takes an empty line with it.
      const opened = undone(main).replace(/\{\r?\n {2}(type = "A")\r?\n\}/, "{ $1 }");
      const [head, tail] = before.split(before.includes("\r") ? DOOMED.replaceAll("\n", "\r\n") : DOOMED);
      expect([head + tail, head + tail.replace(/^\r?\n/, "")]).toContain(opened);
    }),
    { numRuns: 40 },
  );
});

describeWithTerraform("with Terraform as the judge", () => {
  test("the result is formatted wherever the input was, and `patch -p1` gives the same", async () => {
    const texts = fc.sample(configuration, 15).map((text) => text.replaceAll("\r", ""));
    const folder = scratch(Object.fromEntries(texts.map((text, at) => [`${at}/my main.tf`, text])));
    await run("terraform", ["fmt", "-recursive"], { cwd: folder, reject: true });
    const copy = scratch(filesIn(folder));
    for (const [at, name] of fc.sample(nasty, texts.length).entries()) {
      const { diff } = await runFix({}, stateWith(name), { root: `${folder}/${at}` });
      await run("patch", ["-p1", "--fuzz=0"], { cwd: `${copy}/${at}`, input: diff, reject: true });
    }
    const check = await run("terraform", ["fmt", "-recursive", "-check", "-diff"], { cwd: folder });
    expect(check.stdout).toBe("");
    expect(filesIn(copy)).toEqual(filesIn(folder));
  });

  test("any key and any value stays text", async () => {
    const values = fc.sample(fc.dictionary(nasty, fc.oneof(nasty, fc.array(nasty)), { noNullPrototype: true }), 300);
    const keyed = fc.sample(fc.tuple(nasty, nasty), 300).map(([head, tail]) => `${head}key${tail}`);
    const general = (string) => {
      const term = termForLiveValue({ environments: { secrets: [] } }, { address: { key: "key" } }, string);
      return term.hclWithEachKey ?? term.hcl;
    };
    const main = `locals {
  values = ${renderTerm(termOf(values), "  ")}
  keyed = [for each in [{ key = "key" }] : [${keyed.map(general).join(", ")}]][0]
}
`;
    const input = "base64encode(jsonencode([local.values, local.keyed]))";
    const { stdout } = await run("terraform", ["console", "-no-color"], {
      cwd: scratch({ "main.tf": main }),
      input,
      reject: true,
    });
    const [, encoded] = /"([\w+/=]{100,})"/.exec(stdout);
    expect(JSON.parse(Buffer.from(encoded, "base64").toString())).toEqual([values, keyed]);
  });
});
