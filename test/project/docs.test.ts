import { existsSync, rmSync } from "node:fs";
import { dirname, join } from "node:path";
import { stripVTControlCharacters } from "node:util";
import { expect, test } from "vitest";
import { generatedFiles } from "../../scripts/generate/generated-files.js";
import { createProgram } from "../../src/cli/program.js";
import { cloudflare } from "../../src/cloudflare/pack.js";
import { parsePlaybook } from "../../src/playbook/parse-playbook.js";
import { RULES } from "../../src/rules/rules.js";
import { parseSettings } from "../../src/settings/parse-settings.js";
import { run } from "../support/cli.js";
import { operator } from "../support/estates/operator.js";
import { ROOT } from "../support/files.js";
import { blocks, examples, freshClone, missingFrom, PAGES, readPage as read } from "../support/manual.js";
import { onTerminal } from "../support/terminal.js";
import { describeWithTerraform } from "../support/terraform.js";

test("the README's first command prints a report, and writes the repair", async () => {
  const clone = freshClone();
  expect(blocks("README.md", "sh")[0]).toMatch(/^npm ci && npm run demo /);
  const { stdout, exitCode } = await run("npm", ["run", "demo"], clone);
  expect(stdout).toContain("36 Cloudflare instances");
  expect([exitCode, existsSync(join(clone.cwd, "tfmend-repair/01-state-rm.sh"))]).toEqual([0, true]);
});

test.each(PAGES.flatMap(examples).filter(({ command }) => command.includes("fixtures/")))(
  "in $path, `$command` prints what is shown",
  async ({ command, shown }) => {
    const { all } = await run("bash", ["-c", `{ ${command}; } 2>&1`], freshClone());
    expect(missingFrom(all, shown), all).toEqual([]);
  },
);

describeWithTerraform("the manual's first command", () => {
  test("takes an environment to its push on a terminal, and prints what is shown", async () => {
    const [{ command, shown }] = examples("docs/upgrade.md");
    const me = await operator();
    rmSync(join(me.folder, "moved.tf"));
    const answers = [
      ["Write these edits?", "y"],
      ["To approve", "test\r"],
      ["To push", "test\r"],
    ];
    const { stdout, exitCode } = await onTerminal(command.split(" ").slice(1), answers, {
      cwd: me.folder,
      env: me.env,
    });
    expect(missingFrom(stripVTControlCharacters(stdout), shown), stdout).toEqual([]);
    expect([exitCode, me.backend.writes.length]).toEqual([0, 1]);
    const pictured = read("docs/upgrade.svg")
      .replace(/<.*?>/g, "")
      .match(/^\[\d\/9\].*/gm);
    expect(stripVTControlCharacters(stdout).match(/^\[\d\/9\].*/gm), "Run `npm run picture`").toEqual(pictured);
  });
});

test("every command that the manual names exists, with its flags", () => {
  const { commands } = createProgram(() => {});
  const mentions = PAGES.flatMap((page) => [...read(page).matchAll(/(?:^(?:\$ )?|`)tfmend ([a-z]+)([^`|#\n]*)/gm)]);
  const wrong = mentions.filter(([text, name, rest]) => {
    const command = commands.find((known) => known.name() === name);
    const flags = rest.match(/(?<=[ [])--[a-z-]+/g) ?? [];
    if (!command) return /^[`$]/.test(text);
    return flags.some((flag) => !command.options.some(({ long }) => long === flag));
  });
  expect([mentions.length > 50, wrong.map(([text]) => text)]).toEqual([true, []]);
});

test("the generated files are up to date", async () => {
  for (const [path, text] of await generatedFiles())
    expect(read(path) === text, `Run \`npm run generate\` for ${path}`).toBe(true);
});

test("every rule and command is in the manual", () => {
  expect([...read("docs/reference/rules.md").matchAll(/^### (.*)/gm)].map(([, id]) => id).sort()).toEqual(
    RULES.map(({ id }) => id).sort(),
  );
  const words = createProgram(() => {}).commands.map((command) => command.name());
  expect(words.filter((word) => !read("docs/commands.md").includes(word))).toEqual([]);
});

test("the manual's YAML examples are valid", () => {
  expect(parseSettings(blocks("docs/configuration.md", "yaml")[0]).accept).toHaveLength(1);
  expect(
    blocks("docs/reference/playbooks.md", "yaml").map(
      (text) => parsePlaybook(Buffer.from(text), "example", cloudflare).version,
    ),
  ).toEqual([1, 1]);
});

test("every link in the manual leads to a page and a heading", () => {
  const anchors = (path) =>
    [...read(path).matchAll(/^#+ (.*)/gm)].map(([, title]) =>
      title
        .toLowerCase()
        .replace(/[^\w -]/g, "")
        .replaceAll(" ", "-"),
    );
  const broken = PAGES.flatMap((page) =>
    [...read(page).matchAll(/\]\((?!http)([^)#]*)#?([^)]*)\)/g)].filter(([, file, anchor]) => {
      const path = file ? join(dirname(page), file) : page;
      return !existsSync(join(ROOT, path)) || (anchor && !anchors(path).includes(anchor));
    }),
  );
  expect(broken.map(([link]) => link)).toEqual([]);
});
