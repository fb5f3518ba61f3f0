import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { tfmend } from "../support/cli.js";
import { scratch } from "../support/files.js";

const exitFor = async (tool, command) =>
  (
    await tfmend(["guard"], {
      input: JSON.stringify({ hook_event_name: "PreToolUse", tool_name: tool, tool_input: { command } }),
    })
  ).exitCode;

test.each([
  ["Monitor", "terraform apply", 2],
  ["Bash", "terragrunt init --backend-bootstrap", 2],
  ["Bash", "terragrunt run --all --backend-bootstrap -- plan", 2],
  ["Bash", "terragrunt init", 0],
  ["Bash", "tfmend upgrade --env prod", 2],
  ["PowerShell", String.raw`& "C:\Program Files\terraform.exe" -chdir=edge apply`, 2],
  ["PowerShell", "if ($?) { $out = terraform state rm a.b }", 2],
  ["PowerShell", "Start-Process terraform -ArgumentList 'destroy' -Wait", 2],
  ["PowerShell", "Get-ChildItem | ForEach-Object { $_.Name }; terraform plan # then apply", 0],
])("%s running %s exits %i", async (tool, command, exitCode) => {
  expect(await exitFor(tool, command)).toBe(exitCode);
});

test("an earlier install for Bash alone is widened, without widening the user's own hooks", async () => {
  const guard = { type: "command", command: "tfmend guard || exit 2" };
  const matchersAfter = async (hooks) => {
    const cwd = scratch({
      ".claude/settings.json": JSON.stringify({ hooks: { PreToolUse: [{ matcher: "Bash", hooks }] } }),
    });
    await tfmend(["guard", "install", "claude"], { cwd });
    return JSON.parse(readFileSync(join(cwd, ".claude/settings.json"), "utf8")).hooks.PreToolUse.map(
      ({ matcher }) => matcher,
    );
  };
  expect(await matchersAfter([guard])).toEqual(["Bash|PowerShell|Monitor"]);
  expect(await matchersAfter([guard, { type: "command", command: "./audit.sh" }])).toEqual([
    "Bash",
    "PowerShell|Monitor",
  ]);
});
