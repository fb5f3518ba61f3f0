import { spawnSync } from "node:child_process";
import { existsSync, readdirSync, readFileSync, rmSync, symlinkSync } from "node:fs";
import { delimiter, dirname, join } from "node:path";
import { expect, test } from "vitest";
import { generatedFiles } from "../scripts/generate/generated-files.js";
import { createProgram } from "../src/cli/program.js";
import { cloudflare } from "../src/cloudflare/pack.js";
import { parsePlaybook } from "../src/playbook/parse-playbook.js";
import { RULES } from "../src/rules/rules.js";
import { parseSettings } from "../src/settings/parse-settings.js";
import { BIN, run } from "./support/cli.js";
import { ROOT, scratch } from "./support/files.js";
import { operator } from "./support/operator.js";
import { describeWithTerraform } from "./support/terraform.js";

const read = (path) => readFileSync(join(ROOT, path), "utf8");
const blocks = (path, language) =>
  [...read(path).matchAll(new RegExp(`^\`\`\`${language}\\n([^]*?)^\`\`\``, "gm"))].map(([, text]) => text);
const [first, ...others] = blocks("README.md", "sh").map((block) =>
  block
    .trim()
    .split("\n")
    .map((line) => line.replace(/ +#.*/, "")),
);

test("the README's first command prints the report that the README shows, and writes the repair", async () => {
  const cwd = scratch();
  for (const name of ["package.json", "bin", "fixtures"]) symlinkSync(join(ROOT, name), join(cwd, name));
  expect(first).toEqual(["npm ci && npm run demo", "npm ci && npm test"]);
  const { stdout, exitCode } = await run("npm", ["run", "demo"], { cwd });
  const unwrapped = (text) => text.replace(/\s+/g, " ");
  expect(unwrapped(stdout)).toContain(unwrapped(blocks("README.md", "text")[0]));
  expect([exitCode, existsSync(join(cwd, "tfmend-repair/01-state-rm.sh"))]).toEqual([0, true]);
});

describeWithTerraform("the README's other commands", () => {
  // util-linux's `script` gives a command a terminal, so that it asks its questions.
  test.skipIf(spawnSync("script", ["--version"]).status !== 0)(
    "take an estate from its backend and back, on a terminal",
    async () => {
      const me = await operator({ files: { "terraform.tfvars": read("fixtures/small/v5/test.tfvars") } });
      rmSync(join(me.folder, "tfmend.yaml"));
      const PATH =
        scratch({ tfmend: `#!/bin/sh\nexec '${process.execPath}' '${BIN}' "$@"\n` }) + delimiter + me.env.PATH;
      for (const line of others.flat()) {
        const running = run("script", ["-qec", line, "/dev/null"], {
          cwd: me.folder,
          env: { ...me.env, PATH },
          stdin: "pipe",
        });
        let answered = false;
        running.stdout.on(
          "data",
          (chunk) =>
            void (
              !answered &&
              String(chunk).includes("environment's name") &&
              (answered = running.stdin.write("default\r"))
            ),
        );
        const { exitCode, stdout } = await running;
        expect(exitCode, `${line}\n${stdout}`).toBe(line.includes("analyse") ? 2 : 0);
      }
      expect(me.backend.writes).toHaveLength(1);
    },
  );
});

test("the generated files are up to date", async () => {
  for (const [path, text] of await generatedFiles())
    expect(read(path) === text, `Run \`npm run generate\` for ${path}`).toBe(true);
});

test("every rule, command and flag is in the manual", () => {
  expect([...read("docs/rules.md").matchAll(/^### (.*)/gm)].map(([, id]) => id).sort()).toEqual(
    RULES.map(({ id }) => id).sort(),
  );
  const words = createProgram(() => {}).commands.flatMap((command) => [
    command.name(),
    ...command.options.map(({ long }) => long),
  ]);
  expect(words.filter((word) => !read("docs/commands.md").includes(word))).toEqual([]);
});

test("the manual's YAML examples are valid", () => {
  expect(parseSettings(blocks("docs/configuration.md", "yaml")[0]).accept).toHaveLength(1);
  expect(
    blocks("docs/playbooks.md", "yaml").map((text) => parsePlaybook(Buffer.from(text), "example", cloudflare).version),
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
  const broken = ["README.md", ...readdirSync(join(ROOT, "docs")).map((name) => `docs/${name}`)].flatMap((page) =>
    [...read(page).matchAll(/\]\((?!http)([^)#]*)#?([^)]*)\)/g)].filter(([, file, anchor]) => {
      const path = file ? join(dirname(page), file) : page;
      return !existsSync(join(ROOT, path)) || (anchor && !anchors(path).includes(anchor));
    }),
  );
  expect(broken.map(([link]) => link)).toEqual([]);
});
