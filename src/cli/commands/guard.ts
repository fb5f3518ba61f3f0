import { decodeText } from "../../base/files/decode-text.js";
import { readInput } from "../../base/files/read-input.js";
import { UserError } from "../../base/user-error.js";
import { allowAnswer, type Assistant, denyAnswer, notHookInput, parseHookCall } from "../../guard/hook-protocol.js";
import { judgeCommand } from "../../guard/judge-command.js";
import { Exit, type ExitCode } from "../exit-code.js";

/** Runs `tfmend guard`, which allows or denies one shell command of an assistant. Any error denies the command. */
export async function guard(): Promise<ExitCode> {
  let assistant: Assistant | undefined;
  try {
    if (process.stdin.isTTY) throw notHookInput("is a terminal");
    const call = parseHookCall(decodeText(await readInput("-", "a hook's JSON"), "The hook's input"));
    assistant = call.assistant;
    const denialReason = call.command === undefined ? undefined : await judgeCommand(call.command, call.cwd);
    if (denialReason !== undefined) return deny(assistant, denialReason);
    process.stdout.write(`${JSON.stringify(allowAnswer(assistant))}\n`);
    return Exit.fine;
  } catch (error) {
    if (error instanceof UserError) return deny(assistant, `${error.message} ${error.help}`);
    const errorName = error instanceof Error ? error.name : "failure";
    return deny(
      assistant,
      `The command cannot be checked: the guard met an unexpected ${errorName}. Try a simpler one.`,
    );
  }
}

function deny(assistant: Assistant | undefined, reason: string): ExitCode {
  const message = `Denied by tfmend guard. ${reason}`;
  process.stdout.write(`${JSON.stringify(denyAnswer(assistant, message))}\n`);
  process.stderr.write(`${message}\n`);
  return Exit.needsUser;
}
