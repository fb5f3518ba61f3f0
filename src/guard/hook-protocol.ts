// Cursor and Claude Code call `tfmend guard` as a hook before they run a shell command. This file reads the JSON that
// each assistant gives to the hook, and writes the JSON that each expects as the answer:
//
//   Cursor        {"command": "terraform plan"}                                          ->  {"permission": "allow"}
//   Claude Code   {"tool_name": "Bash", "tool_input": {"command": "terraform plan"}}     ->  {}
import { resolve } from "node:path";
import { isObject, type Json, type JsonObject, valueAt } from "../base/json.js";
import { UserError } from "../base/user-error.js";
import { powerShellToBash } from "./shell/powershell.js";

export type Assistant = "cursor" | "claude";

export interface HookCall {
  readonly assistant: Assistant;
  /**
   * The command as bash, even if it was PowerShell. It is undefined for a tool that runs no command, such as a file
   * edit.
   */
  readonly command: string | undefined;
  /** The folder in which the command would run. */
  readonly cwd: string;
}

/** Reads the input of Cursor's `beforeShellExecution` or of Claude Code's `PreToolUse`. */
export function parseHookCall(text: string): HookCall {
  const input = parseObject(text);
  const command = valueAt(input, ["tool_input", "command"]) ?? input.command;
  const { tool_name: tool, hook_event_name: event } = input;
  // A tool such as "Edit" has no command. If a shell tool has none, the input is not understood, and is refused.
  const isToolWithoutCommand = command === undefined && typeof tool === "string" && !/bash|shell/i.test(tool);
  if (typeof command !== "string" && !isToolWithoutCommand) throw notHookInput("holds no command");

  // Cursor also runs the hooks in Claude Code's settings. It then spells the event `preToolUse`, with a small p.
  const isCursor = event === "preToolUse" || "cursor_version" in input || "command" in input;
  const cwd = [input.cwd, valueAt(input, ["workspace_roots", 0])].find(isNonEmptyString) ?? ".";
  const bashCommand = tool === "PowerShell" && command !== undefined ? powerShellToBash(command) : command;
  return { assistant: isCursor ? "cursor" : "claude", command: bashCommand, cwd: resolve(cwd) };
}

/**
 * Returns the answer for a command that may run. Claude Code gets no decision, because "allow" would make it skip its
 * own permission prompt. Cursor requires a decision, and still applies its own approval rules after "allow".
 */
export function allowAnswer(assistant: Assistant): JsonObject {
  return assistant === "cursor" ? { permission: "allow" } : {};
}

/** Returns the answer that denies a command. If the assistant is not known, the answer has the fields of both. */
export function denyAnswer(assistant: Assistant | undefined, reason: string): JsonObject {
  const cursor = { permission: "deny", user_message: reason, agent_message: reason };
  const claude = {
    hookSpecificOutput: { hookEventName: "PreToolUse", permissionDecision: "deny", permissionDecisionReason: reason },
  };
  return assistant ? { cursor, claude }[assistant] : { ...cursor, ...claude };
}

function parseObject(text: string): JsonObject {
  let value: unknown;
  try {
    value = JSON.parse(text);
  } catch {
    throw notHookInput(text.trim() ? "is not JSON" : "is empty");
  }
  if (!isObject(value)) throw notHookInput("is not a JSON object");
  return value;
}

function isNonEmptyString(value: Json | undefined): value is string {
  return typeof value === "string" && value !== "";
}

/** Returns the error for input that is not a hook's JSON. `problem` completes the sentence "The hook's input ...". */
export function notHookInput(problem: string): UserError {
  return new UserError("not-hook-input", `The hook's input ${problem}.`, {
    help: `Give it JSON on standard input, such as {"command": "terraform plan"}.`,
  });
}
