// `tfmend guard install` makes a code assistant run `tfmend guard` before each shell command, so that the guard can
// deny a command such as `terraform apply`. This file adds the hook to the assistant's settings. For Claude Code, the
// item under `hooks.PreToolUse` in .claude/settings.json is:
//
//   { "matcher": "Bash|PowerShell|Monitor", "hooks": [{ "type": "command", "command": "tfmend guard || exit 2" }] }
import { existsSync } from "node:fs";
import { mkdir, realpath, stat } from "node:fs/promises";
import { dirname, join } from "node:path";
import { decodeText } from "../base/files/decode-text.js";
import { readInput } from "../base/files/read-input.js";
import { writeAtomic } from "../base/files/write-atomic.js";
import { isObject, type Json, type JsonObject, textOf } from "../base/json.js";
import { UserError } from "../base/user-error.js";
import type { Assistant } from "./hook-protocol.js";

const SETTINGS_FORMATS = {
  cursor: { file: ".cursor/hooks.json", event: "beforeShellExecution", add: addForCursor },
  claude: { file: ".claude/settings.json", event: "PreToolUse", add: addForClaude },
} as const;

/** The tools of Claude Code that run a command. */
const CLAUDE_TOOLS = ["Bash", "PowerShell", "Monitor"];

export interface InstallHookResult {
  /** The settings file's path from the project's root. */
  readonly file: string;
  /** This is false if the settings already had exactly this hook. */
  readonly changed: boolean;
  /** The settings have `disableAllHooks`, so the guard will not run. */
  readonly disabled: boolean;
}

/** Adds the guard's hook to a project's settings for one assistant, or updates it. All other settings are kept. */
export async function installHook(assistant: Assistant, project: string, command: string): Promise<InstallHookResult> {
  const { file, event, add } = SETTINGS_FORMATS[assistant];
  const pathInProject = join(project, file);
  const exists = existsSync(pathInProject);
  // If the file is a symbolic link, its target is written. An atomic write to the link itself would replace the link.
  const path = exists ? await realpath(pathInProject) : pathInProject;
  const bytes = exists ? await readInput(path, "a settings file") : Buffer.alloc(0);
  const text = decodeText(bytes, file);

  const settings = parseSettings(text, file);
  const before = JSON.stringify(settings);
  if (assistant === "cursor") {
    settings.version ??= 1;
    if (settings.version !== 1) throw invalidSettings(file, "its `version` is not 1");
  }
  const hooks = (settings.hooks ??= {});
  if (!isObject(hooks)) throw invalidSettings(file, "`hooks` is not an object");
  const eventHooks = (hooks[event] ??= []);
  if (!Array.isArray(eventHooks)) throw invalidSettings(file, `\`hooks.${event}\` is not a list`);
  add(eventHooks, command);

  const changed = JSON.stringify(settings) !== before;
  if (changed) {
    // The file keeps its indentation, its permissions and its line endings.
    const indentation = /^[ \t]+(?=")/m.exec(text)?.[0] ?? 2;
    const json = `${JSON.stringify(settings, null, indentation)}\n`;
    await mkdir(dirname(path), { recursive: true });
    const mode = exists ? (await stat(path)).mode & 0o777 : 0o644;
    await writeAtomic(path, bytes.includes("\r\n") ? json.replaceAll("\n", "\r\n") : json, mode);
  }
  return { file, changed, disabled: settings.disableAllHooks === true };
}

function addForCursor(hooks: Json[], command: string): void {
  // Without failClosed, Cursor runs the command when the hook crashes or times out.
  const guardHook = { command, failClosed: true };
  // A hook with a `matcher` covers only some commands, so it does not count as the guard's hook.
  const existing = hooks.filter(isObject).find((hook) => isGuardHook(hook) && !hook.matcher);
  if (existing) Object.assign(existing, guardHook);
  else hooks.push(guardHook);
}

/**
 * Adds or updates the guard's hook. Claude Code's hooks are in groups, and a group's `matcher` names the tools that the
 * group applies to. An earlier install may cover only "Bash". The missing tools are then added to that group's matcher.
 * If the group has the user's own hooks too, the missing tools get a new group instead.
 */
function addForClaude(groups: Json[], command: string): void {
  const hooksOf = ({ hooks }: JsonObject): JsonObject[] => (Array.isArray(hooks) ? hooks.filter(isObject) : []);
  const groupsWithGuard = groups.filter(isObject).filter((group) => hooksOf(group).some(isGuardHook));
  for (const hook of groupsWithGuard.flatMap(hooksOf).filter(isGuardHook)) hook.command = command;

  const missingTools = CLAUDE_TOOLS.filter(
    (tool) => !groupsWithGuard.some(({ matcher }) => matchesTool(matcher, tool)),
  );
  if (missingTools.length === 0) return;
  const guardOnlyGroup = groupsWithGuard.find((group) => hooksOf(group).every(isGuardHook));
  if (guardOnlyGroup) guardOnlyGroup.matcher = [textOf(guardOnlyGroup.matcher), ...missingTools].join("|");
  else groups.push({ matcher: missingTools.join("|"), hooks: [{ type: "command", command }] });
}

/** Whether a matcher such as "Bash|Monitor" includes a tool. An empty or absent matcher, "*" and ".*" include all. */
function matchesTool(matcher: Json | undefined, tool: string): boolean {
  const text = textOf(matcher);
  return /^\.?\*?$/.test(text) || text.split("|").includes(tool);
}

/** Whether a hook only runs the guard. A hook that also runs other commands is the user's own, and is left alone. */
function isGuardHook({ command }: JsonObject): boolean {
  return typeof command === "string" && /^[^;&|]*tfmend(?:\.js)?['"]? guard(?: \|\| exit 2)?$/.test(command);
}

function parseSettings(text: string, file: string): JsonObject {
  let settings: unknown;
  try {
    settings = JSON.parse(text.trim() || "{}");
  } catch {
    throw invalidSettings(file, "it is not valid JSON (comments and trailing commas are not allowed)");
  }
  if (!isObject(settings)) throw invalidSettings(file, "it does not hold a JSON object");
  return settings;
}

function invalidSettings(file: string, problem: string): UserError {
  return new UserError("hook-settings-invalid", `The guard cannot be added to ${file}: ${problem}.`, {
    help: "The file is as it was. Correct it, then run the command again.",
  });
}
