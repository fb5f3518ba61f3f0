import { resolve } from "node:path";
import { isObject, type Json, type JsonObject, valueAt } from "../base/json.js";
import { UserError } from "../base/user-error.js";
import { fromPowerShell } from "./powershell.js";

export type Assistant = "cursor" | "claude";

export interface HookCall {
  readonly assistant: Assistant;
  /** As bash would read it. Undefined for a tool that runs no command, such as a file edit. */
  readonly command: string | undefined;
  readonly cwd: string;
}

/** Reads the input of Cursor's `beforeShellExecution` or of Claude Code's `PreToolUse`. */
export function parseHookCall(text: string): HookCall {
  const input = parseObject(text);
  const command = valueAt(input, ["tool_input", "command"]) ?? input.command;
  const { tool_name: tool, hook_event_name: event } = input;
  const isOtherTool = command === undefined && typeof tool === "string" && !/bash|shell/i.test(tool);
  if (typeof command !== "string" && !isOtherTool) throw notHookInput("holds no command");

  // Cursor also runs hooks from Claude Code's settings, under its own spelling of the event.
  const isCursor = event === "preToolUse" || "cursor_version" in input || "command" in input;
  const cwd = [input.cwd, valueAt(input, ["workspace_roots", 0])].find(isText) ?? ".";
  const inBash = tool === "PowerShell" && command !== undefined ? fromPowerShell(command) : command;
  return { assistant: isCursor ? "cursor" : "claude", command: inBash, cwd: resolve(cwd) };
}

/**
 * Claude Code takes "allow" as leave to skip its permission prompt, so it gets no decision. Cursor has no way to
 * abstain, and goes on to its own approval rules after "allow".
 */
export function allowAnswer(assistant: Assistant): JsonObject {
  return assistant === "cursor" ? { permission: "allow" } : {};
}

/** Where the caller is not known, the answer holds both forms. */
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

function isText(value: Json | undefined): value is string {
  return typeof value === "string" && value !== "";
}

export function notHookInput(problem: string): UserError {
  return new UserError("not-hook-input", `The hook's input ${problem}.`, {
    help: `Give it JSON on standard input, such as {"command": "terraform plan"}.`,
  });
}
