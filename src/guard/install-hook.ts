import { existsSync } from "node:fs";
import { mkdir, realpath, stat } from "node:fs/promises";
import { dirname, join } from "node:path";
import { decodeText } from "../base/files/decode-text.js";
import { isObject, type Json, type JsonObject, textOf } from "../base/json.js";
import { readInput } from "../base/files/read-input.js";
import { UserError } from "../base/user-error.js";
import { writeAtomic } from "../base/files/write-atomic.js";
import type { Assistant } from "./hook-protocol.js";

const FORMATS = {
  cursor: { file: ".cursor/hooks.json", event: "beforeShellExecution", add: addForCursor },
  claude: { file: ".claude/settings.json", event: "PreToolUse", add: addForClaude },
} as const;

/** The tools of Claude Code that run a command. */
const CLAUDE_TOOLS = ["Bash", "PowerShell", "Monitor"];

export interface Installation {
  readonly file: string;
  readonly changed: boolean;
  /** The settings have `disableAllHooks`, so the guard will not run. */
  readonly disabled: boolean;
}

/** Adds the guard to a project's settings for one assistant, or brings its entry up to date. All else is kept. */
export async function installHook(assistant: Assistant, project: string, command: string): Promise<Installation> {
  const { file, event, add } = FORMATS[assistant];
  const named = join(project, file);
  const exists = existsSync(named);
  // Renaming over a link would cut it off from the file that it shares.
  const path = exists ? await realpath(named) : named;
  const bytes = exists ? await readInput(path, "a settings file") : Buffer.alloc(0);
  const text = decodeText(bytes, file);

  const settings = parseSettings(text, file);
  const before = JSON.stringify(settings);
  if (assistant === "cursor" && (settings.version ??= 1) !== 1) throw refused(file, "its `version` is not 1");
  const hooks = (settings.hooks ??= {});
  if (!isObject(hooks)) throw refused(file, "`hooks` is not an object");
  const entries = (hooks[event] ??= []);
  if (!Array.isArray(entries)) throw refused(file, `\`hooks.${event}\` is not a list`);
  add(entries, command);

  const changed = JSON.stringify(settings) !== before;
  if (changed) {
    const json = `${JSON.stringify(settings, null, /^[ \t]+(?=")/m.exec(text)?.[0] ?? 2)}\n`;
    await mkdir(dirname(path), { recursive: true });
    const mode = exists ? (await stat(path)).mode & 0o777 : 0o644;
    await writeAtomic(path, bytes.includes("\r\n") ? json.replaceAll("\n", "\r\n") : json, mode);
  }
  return { file, changed, disabled: settings.disableAllHooks === true };
}

function addForCursor(entries: Json[], command: string): void {
  // Without failClosed, Cursor runs the command when the hook crashes or times out.
  const hook = { command, failClosed: true };
  const existing = entries.filter(isObject).find((entry) => isGuard(entry) && !entry.matcher);
  if (existing) Object.assign(existing, hook);
  else entries.push(hook);
}

/** An earlier install matched fewer tools. Its group is widened, unless the user's own hooks share it. */
function addForClaude(groups: Json[], command: string): void {
  const hooksOf = ({ hooks }: JsonObject): JsonObject[] => (Array.isArray(hooks) ? hooks.filter(isObject) : []);
  const guarded = groups.filter(isObject).filter((group) => hooksOf(group).some(isGuard));
  for (const hook of guarded.flatMap(hooksOf).filter(isGuard)) hook.command = command;

  const uncovered = CLAUDE_TOOLS.filter((tool) => !guarded.some(({ matcher }) => matchesTool(matcher, tool)));
  if (uncovered.length === 0) return;
  const own = guarded.find((group) => hooksOf(group).every(isGuard));
  if (own) own.matcher = [textOf(own.matcher), ...uncovered].join("|");
  else groups.push({ matcher: uncovered.join("|"), hooks: [{ type: "command", command }] });
}

function matchesTool(matcher: Json | undefined, tool: string): boolean {
  const text = textOf(matcher);
  return /^\.?\*?$/.test(text) || text.split("|").includes(tool);
}

/** An entry that does nothing but run the guard. One that chains other commands is the user's own, and is left alone. */
function isGuard({ command }: JsonObject): boolean {
  return typeof command === "string" && /^[^;&|]*tfmend(?:\.js)?['"]? guard(?: \|\| exit 2)?$/.test(command);
}

function parseSettings(text: string, file: string): JsonObject {
  let settings: unknown;
  try {
    settings = JSON.parse(text.trim() || "{}");
  } catch {
    throw refused(file, "it is not valid JSON (comments and trailing commas are not allowed)");
  }
  if (!isObject(settings)) throw refused(file, "it does not hold a JSON object");
  return settings;
}

function refused(file: string, problem: string): UserError {
  return new UserError("hook-settings-invalid", `The guard cannot be added to ${file}: ${problem}.`, {
    help: "The file is as it was. Correct it, then run the command again.",
  });
}
