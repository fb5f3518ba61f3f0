import type { Refusal } from "../../fix/refusals.js";
import { renderTodos } from "../../fix/todos.js";
import { fixWorkspace } from "../../steps/fix.js";
import { writeFix } from "../../steps/modules.js";
import { colouredDiff } from "../report/diff-text.js";
import { terminalListener } from "../terminal/listener.js";
import { isInteractive, print, warn } from "../terminal/output.js";
import { askYesNo } from "../terminal/prompts.js";
import { decideModulesAndPlanFix } from "./decide-modules.js";
import { commandWithFlags, formatStopMessage, type UpgradeContext } from "./upgrade-context.js";

interface Offered {
  /** It is undecided while a question about a module is open. */
  readonly outcome: "nothing" | "written" | "declined" | "undecided";
  readonly refusals: readonly Refusal[];
}

/** Shows the diff, and writes it only when a person says so. */
export async function offerFix({ session, options }: UpgradeContext): Promise<Offered> {
  const found = await decideModulesAndPlanFix({
    place: () => session.look(),
    fix: () => session.locked("fix", (workspace) => fixWorkspace(workspace, options, terminalListener())),
    mayWrite: isInteractive(),
    show: print,
  });
  if (!found) return { outcome: "undecided", refusals: [] };
  const { diff, warnings, todos, refusals } = found;
  if (diff) process.stdout.write(`${colouredDiff(diff)}\n`);
  for (const warning of warnings) warn(warning);
  if (todos.length > 0) print(renderTodos(todos, false), "");
  if (!diff) return { outcome: "nothing", refusals };
  if (!isInteractive() || !(await askYesNo("Write these edits?"))) return { outcome: "declined", refusals };
  await writeFix(await session.look(), found, options, terminalListener());
  print("Written. Commit them with the upgrade.");
  return { outcome: "written", refusals };
}

export function declinedFixMessage({ options }: UpgradeContext, flag: "--write" | "--install"): string {
  return formatStopMessage(options, "read the diff, and run", commandWithFlags(["fix", flag], options));
}
