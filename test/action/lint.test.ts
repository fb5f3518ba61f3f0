import { spawnSync } from "node:child_process";
import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { stringify } from "yaml";
import { run } from "../support/cli.js";
import { ROOT, scratch } from "../support/files.js";
import { ACTION } from "./runner.js";

const ACTIONLINT = process.env.TFMEND_TEST_ACTIONLINT ?? "actionlint";
const isMissing = spawnSync(ACTIONLINT, ["-version"]).status !== 0;
if (isMissing) process.stderr.write("SKIPPED: put actionlint on PATH, or name it in TFMEND_TEST_ACTIONLINT.\n");

const read = (...path) => readFileSync(join(ROOT, ...path), "utf8");
const TEMPLATES = readdirSync(join(ROOT, "templates/github")).map((name) => [name, read("templates/github", name)]);

/** Lints workflows in a repository that has the action where the templates expect it. */
function lint(workflows) {
  const files = Object.fromEntries(workflows.map(([name, text]) => [`.github/workflows/${name}`, text]));
  const cwd = scratch({ ...files, ".git/HEAD": "", "vendor/tfmend/action.yml": read("action.yml") });
  return run(ACTIONLINT, ["-oneline", ...Object.keys(files)], { cwd });
}

test.skipIf(isMissing)("actionlint passes the templates, and holds them against the action's inputs", async () => {
  expect(await lint(TEMPLATES)).toMatchObject({ exitCode: 0, all: "" });
  const mistyped = TEMPLATES.map(([name, text]) => [name, text.replaceAll("          working-dir", "          dir")]);
  expect((await lint(mistyped)).all).toContain('input "directory" is not defined in action "tfmend review"');
});

// actionlint reads only the inputs and outputs of an action, so its steps are handed over as a workflow's.
test.skipIf(isMissing)("actionlint passes the action's own steps and expressions", async () => {
  const each = (object, value) => Object.fromEntries(Object.entries(object).map(([name, old]) => [name, value(old)]));
  const workflow = {
    on: { workflow_call: { inputs: each(ACTION.inputs, () => ({ type: "string" })) } },
    jobs: {
      action: {
        "runs-on": "ubuntu-latest",
        outputs: each(ACTION.outputs, ({ value }) => value),
        steps: ACTION.runs.steps,
      },
    },
  };
  expect(await lint([["action.yml", stringify(workflow)]])).toMatchObject({ exitCode: 0, all: "" });
});

test("the manual shows the template as it ships, and names every input and output", () => {
  const manual = read("docs/reference/ci.md");
  expect(manual).toContain(read("templates/github/review.yml"));
  const names = Object.keys({ ...ACTION.inputs, ...ACTION.outputs });
  expect(names.filter((name) => !manual.includes(`\`${name}\``))).toEqual([]);
});
