import { chmodSync, existsSync, lstatSync, mkdirSync, readFileSync, rmSync, statSync, symlinkSync } from "node:fs";
import { delimiter, join } from "node:path";
import { expect, test } from "vitest";
import { BIN, run, tfmend } from "../support/cli.js";
import { ROOT, scratch } from "../support/files.js";

const FILES = { cursor: ".cursor/hooks.json", claude: ".claude/settings.json" };
const install = (assistant, cwd, env) => tfmend(["guard", "install", assistant], { cwd, env });
const textOf = (assistant, folder) => readFileSync(join(folder, FILES[assistant]), "utf8");
const settingsOf = (assistant, folder) => JSON.parse(textOf(assistant, folder));
const commandOf = (assistant, folder) => {
  const { hooks } = settingsOf(assistant, folder);
  return (assistant === "cursor" ? hooks.beforeShellExecution : hooks.PreToolUse.at(-1).hooks).at(-1).command;
};
const guardCommand = expect.stringMatching(/tfmend.* guard/);

test("writes Cursor's file, set to fail closed", async () => {
  const folder = scratch();
  expect((await install("cursor", folder)).exitCode).toBe(0);
  expect(settingsOf("cursor", folder)).toEqual({
    version: 1,
    hooks: { beforeShellExecution: [{ command: guardCommand, failClosed: true }] },
  });
});

test("keeps Claude Code's other settings, their indentation and their mode", async () => {
  const theirs = { matcher: "Bash", hooks: [{ type: "command", command: "./audit.sh && tfmend guard" }] };
  const before = { permissions: { deny: ["Read(.env)"] }, hooks: { Stop: [], PreToolUse: [theirs] } };
  const folder = scratch({ [FILES.claude]: JSON.stringify(before, null, "\t") });
  chmodSync(join(folder, FILES.claude), 0o600);
  await install("claude", folder);
  const ours = { matcher: "Bash|PowerShell|Monitor", hooks: [{ type: "command", command: guardCommand }] };
  expect(settingsOf("claude", folder)).toEqual({ ...before, hooks: { Stop: [], PreToolUse: [theirs, ours] } });
  expect(textOf("claude", folder)).toContain('\n\t"permissions"');
  expect(statSync(join(folder, FILES.claude)).mode & 0o777).toBe(0o600);
});

test.each(["cursor", "claude"])("a second install for %s changes nothing", async (assistant) => {
  const folder = scratch();
  await install(assistant, folder);
  const first = textOf(assistant, folder);
  expect((await install(assistant, folder)).stdout).toContain("already");
  expect(textOf(assistant, folder)).toBe(first);
});

test("updates an entry whose path is out of date", async () => {
  const stale = { command: "node /gone/bin/tfmend.js guard", timeout: 9 };
  const folder = scratch({ [FILES.cursor]: JSON.stringify({ version: 1, hooks: { beforeShellExecution: [stale] } }) });
  await install("cursor", folder);
  expect(settingsOf("cursor", folder).hooks.beforeShellExecution).toEqual([
    { command: expect.not.stringContaining("/gone/"), timeout: 9, failClosed: true },
  ]);
});

test.each(["cursor", "claude"])(
  "the hook for %s runs the project's own tfmend, and fails without it",
  async (assistant) => {
    const folder = scratch({ "node_modules/.keep": "" });
    symlinkSync(ROOT, join(folder, "node_modules/tfmend"));
    expect((await install(assistant, folder)).stderr).toBe("");
    const hook = commandOf(assistant, folder);
    const options = { cwd: assistant === "cursor" ? folder : "/", env: { CLAUDE_PROJECT_DIR: folder } };
    const ask = async (command) =>
      (await run("sh", ["-c", hook], { ...options, input: JSON.stringify({ command }) })).exitCode;
    expect(hook).not.toContain(folder);
    expect([await ask("terraform plan"), await ask("terraform apply")]).toEqual([0, 2]);
    rmSync(join(folder, "node_modules/tfmend"));
    expect(await ask("ls")).toBe(assistant === "claude" ? 2 : 1);
  },
);

test("uses the bare name where tfmend is on the PATH, and otherwise warns", async () => {
  const [folder, bin] = [scratch(), scratch()];
  expect((await install("cursor", folder, { PATH: bin })).stderr).toContain("a path on this machine");
  symlinkSync(BIN, join(bin, "tfmend"));
  await install("cursor", folder, { PATH: bin + delimiter + process.env.PATH });
  expect(settingsOf("cursor", folder).hooks.beforeShellExecution).toMatchObject([{ command: "tfmend guard" }]);
});

test("writes through a link", async () => {
  const folder = scratch({ "shared.json": "" });
  mkdirSync(join(folder, ".claude"));
  symlinkSync("../shared.json", join(folder, FILES.claude));
  await install("claude", folder);
  expect(lstatSync(join(folder, FILES.claude)).isSymbolicLink()).toBe(true);
  expect(commandOf("claude", folder)).toEqual(guardCommand);
});

test("says when hooks are switched off", async () => {
  const result = await install("claude", scratch({ [FILES.claude]: '{"disableAllHooks": true}' }));
  expect(result).toMatchObject({ exitCode: 2, stderr: expect.stringContaining("will not run") });
});

test.each([
  ["claude", '{"env": {"A": "hunter2"}, // note\n}', "not valid JSON"],
  ["claude", "[]", "does not hold a JSON object"],
  ["claude", '{"hooks": []}', "`hooks` is not an object"],
  ["claude", '{"hooks": {"PreToolUse": {}}}', "`hooks.PreToolUse` is not a list"],
  ["cursor", '{"version": 2}', "`version` is not 1"],
])("refuses the %s settings %j and leaves them", async (assistant, text, problem) => {
  const folder = scratch({ [FILES[assistant]]: text });
  const { exitCode, stderr } = await install(assistant, folder);
  expect([exitCode, textOf(assistant, folder)]).toEqual([1, text]);
  expect(stderr).toContain(problem);
  expect(stderr).not.toContain("hunter2");
});

test("refuses an assistant that it does not know", async () => {
  const folder = scratch();
  expect(await install("other", folder)).toMatchObject({
    exitCode: 1,
    stderr: expect.stringContaining("cursor, claude"),
  });
  expect(existsSync(join(folder, ".claude"))).toBe(false);
});
