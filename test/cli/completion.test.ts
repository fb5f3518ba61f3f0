import { spawnSync } from "node:child_process";
import { Option } from "commander";
import { describe, expect, test } from "vitest";
import { completionScript } from "../../src/cli/completion/completion-script.js";
import { createProgram } from "../../src/cli/program.js";
import { run, tfmend } from "../support/cli.js";
import { scratch } from "../support/files.js";

const FILES = { "my pulled.tfstate": "", "modules/a.tf": "", "mod.txt": "", "status/a": "" };

/** What is typed before the Tab key, and the words that the line then has after `tfmend`. */
const CASES = [
  ["ver", "verify"],
  ["stat", "status"],
  ["analyz", "analyze"],
  ["analyze --verb", "analyze --verbose"],
  ["analyse --no-p", "analyse --no-probe"],
  ["analyse --format ma", "analyse --format markdown"],
  ["analyse --format=ma", "analyse --format=markdown"],
  ["plan --env verify --offline --strategy re", "plan --env verify --offline --strategy reimport"],
  ["plan --to=5.22.0 my", "plan --to=5.22.0 my pulled.tfstate"],
  ["plan my\\ p", "plan my pulled.tfstate"],
  ["verify --state=my", "verify --state=my pulled.tfstate"],
  ["plan --config mod", "plan --config modules"],
  ["plan --to my", "plan --to my"],
  ["plan - my", "plan - my"],
  ["pull my", "pull my"],
  ["guard in", "guard install"],
  ["guard install cu", "guard install cursor"],
  ["help rol", "help rollback"],
  ["lat", "later"],
  ["later --mood ca", "later --mood calm"],
];

/** A command that is only defined here must be completed like the others. */
function script(shell) {
  const program = createProgram(() => undefined);
  program
    .command("later")
    .description("it's [new]: `quoted` $HOME \\")
    .addOption(new Option("--mood <mood>").choices(["calm", "tired"]));
  return completionScript(program, shell);
}

const SHELLS = {
  bash: { start: "bash --norc -i", load: `tfmend() { echo "$*" >>typed; }; eval "$(cat script)"` },
  zsh: {
    start: "zsh -f -i",
    load: `tfmend() { print -r -- "$*" >>typed; }; autoload compinit; compinit -u -D; eval "$(cat script)"`,
  },
  fish: { start: "fish --no-config -i", load: `function tfmend; echo "$argv" >>typed; end; cat script | source` },
};

function has(program) {
  const isThere = spawnSync(program, ["--version"]).status === 0;
  if (!isThere) process.stderr.write(`SKIPPED: ${program} is not on PATH, so completion is not tried with it.\n`);
  return isThere;
}

describe.each(Object.entries(SHELLS))("%s", (shell, { start, load }) => {
  test.skipIf(!has(shell) || !has("script"))("the Tab key completes commands, flags, choices and paths", async () => {
    const cwd = scratch({ ...FILES, script: script(shell), load });
    const env = { HOME: scratch(), TERM: "vt100", INPUTRC: "/dev/null" };
    const running = run("script", ["-qec", start, "/dev/null"], { cwd, env, stdin: "pipe", timeout: 120_000 });
    const lines = ["source ./load", ...CASES.map(([typed]) => `tfmend ${typed}\t`)];
    running.stdin.write(`${lines.join("\n")}\nexit\n`);
    const { all } = await running;
    const { stdout } = await run("cat", ["typed"], { cwd });
    expect(stdout.replace(/\/$/gm, "").split("\n"), all).toEqual(CASES.map(([, completed]) => completed));
  });
});

test("the command prints a script with every command, and names the shells that it knows", async () => {
  const { stdout, exitCode } = await tfmend(["completion", "bash"]);
  const offer = `${stdout}\nCOMP_WORDS=(tfmend ""); COMP_CWORD=1; _tfmend; echo "\${COMPREPLY[*]}"`;
  const names = createProgram(() => undefined).commands.flatMap((command) => [command.name(), ...command.aliases()]);
  expect([exitCode, (await run("bash", ["-uc", offer])).all]).toEqual([0, [...names, "help"].join(" ")]);
  expect(await tfmend(["completion", "ksh"])).toMatchObject({
    exitCode: 1,
    stderr: expect.stringContaining("bash, zsh, fish"),
  });
});
