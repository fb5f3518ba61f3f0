import type { Refusal } from "../../fix/refusals.js";
import { renderTodos } from "../../fix/todos.js";
import { fixWorkspace } from "../../steps/fix.js";
import { writeFix } from "../../steps/modules.js";
import { onTerminal } from "../listener.js";
import { askYes } from "../prompts.js";
import { colouredDiff } from "../report/diff-text.js";
import { isInteractive, print, warn } from "../terminal.js";
import { settleModules } from "./settle-modules.js";
import { thenResume, type Walk, withChoices } from "./walk.js";

interface Offered {
  /** It is undecided while a question about a module is open. */
  readonly outcome: "nothing" | "written" | "declined" | "undecided";
  readonly refusals: readonly Refusal[];
}

/** Shows the diff, and writes it only when a person says so. */
export async function offerFix({ session, options }: Walk): Promise<Offered> {
  const found = await settleModules({
    place: () => session.look(),
    fix: () => session.locked("fix", (workspace) => fixWorkspace(workspace, options, onTerminal())),
    mayWrite: isInteractive(),
    show: print,
  });
  if (!found) return { outcome: "undecided", refusals: [] };
  const { diff, warnings, todos, refusals } = found;
  if (diff) process.stdout.write(`${colouredDiff(diff)}\n`);
  for (const warning of warnings) warn(warning);
  if (todos.length > 0) print(renderTodos(todos, false), "");
  if (!diff) return { outcome: "nothing", refusals };
  if (!isInteractive() || !(await askYes("Write these edits?"))) return { outcome: "declined", refusals };
  await writeFix(await session.look(), found, options, onTerminal());
  print("Written. Commit them with the upgrade.");
  return { outcome: "written", refusals };
}

export function fixByHand({ options }: Walk, flag: "--write" | "--install"): string {
  return thenResume(options, "read the diff, and run", withChoices(["fix", flag], options));
}
