// A code assistant, Cursor or Claude Code, calls `tfmend guard` as a hook before each shell command. The hook gets JSON
// such as {"command": "terraform apply"} on standard input. It answers with JSON, and exits 2 to deny the command or 0
// to allow it. guard/judge-command.ts makes the decision.
import { decodeText } from "../../base/files/decode-text.js";
import { readInput } from "../../base/files/read-input.js";
import { UserError } from "../../base/user-error.js";
import { allowAnswer, type Assistant, denyAnswer, notHookInput, parseHookCall } from "../../guard/hook-protocol.js";
import { judgeCommand } from "../../guard/judge-command.js";
import { Exit, type ExitCode } from "../exit-code.js";

/** Allows or denies one shell command. Any error denies the command. */
export async function guard(): Promise<ExitCode> {
  let assistant: Assistant | undefined;
  try {
    if (process.stdin.isTTY) throw notHookInput("is a terminal");
    const call = parseHookCall(decodeText(await readInput("-", "a hook's JSON"), "The hook's input"));
    assistant = call.assistant;
    // A call without a command, such as a file edit, is allowed.
    const denialReason = call.command === undefined ? undefined : await judgeCommand(call.command, call.cwd);
    if (denialReason !== undefined) return deny(assistant, denialReason);
    process.stdout.write(`${JSON.stringify(allowAnswer(assistant))}\n`);
    return Exit.fine;
  } catch (error) {
    if (error instanceof UserError) return deny(assistant, `${error.message} ${error.help}`);
    // The error's message could quote a secret from the command, so only the error's name is shown.
    const errorName = error instanceof Error ? error.name : "failure";
    return deny(
      assistant,
      `The command cannot be checked: the guard met an unexpected ${errorName}. Try a simpler one.`,
    );
  }
}

/** Gives the reason both as JSON and on stderr. `assistant` is undefined if the hook's input could not be read. */
function deny(assistant: Assistant | undefined, reason: string): ExitCode {
  const message = `Denied by tfmend guard. ${reason}`;
  process.stdout.write(`${JSON.stringify(denyAnswer(assistant, message))}\n`);
  process.stderr.write(`${message}\n`);
  return Exit.needsUser;
}
