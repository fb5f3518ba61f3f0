// How `tfmend upgrade` edits the .tf files: it shows the edits of `tfmend fix` as a diff, and asks "Write these
// edits?". The doctor, fix and verify steps all use this. For example, the verify step offers to write a live value
// into the configuration, so that the apply does not change that value.
import type { Refusal } from "../../fix/refusals.js";
import { renderTodos } from "../../fix/todos.js";
import { computeWorkspaceFix } from "../../steps/fix.js";
import { writeFix } from "../../steps/modules.js";
import { colouredDiff } from "../report/diff-text.js";
import { terminalListener } from "../terminal/listener.js";
import { isInteractive, print, warn } from "../terminal/output.js";
import { askYesNo } from "../terminal/prompts.js";
import { decideModulesAndPlanFix } from "./decide-modules.js";
import { commandWithFlags, formatStopMessage, type StopMessage, type UpgradeContext } from "./upgrade-context.js";

interface FixOfferResult {
  /** `declined` also covers a run without a terminal. `undecided` means that a question about a module is open. */
  readonly status: "no edits" | "written" | "declined" | "undecided";
  /** The resources that the target provider rejects, and for which tfmend has no edit. */
  readonly refusals: readonly Refusal[];
}

/** Shows the diff, and the todos, which are the edits left to the user. Writes only if the user agrees at a prompt. */
export async function offerFix({ session, options }: UpgradeContext): Promise<FixOfferResult> {
  const fix = await decideModulesAndPlanFix({
    reloadProject: () => session.openReadOnly(),
    planFix: () => session.runStep("fix", (workspace) => computeWorkspaceFix(workspace, options, terminalListener())),
    mayWrite: isInteractive(),
    show: print,
  });
  if (!fix) return { status: "undecided", refusals: [] };
  const { diff, warnings, todos, refusals } = fix;
  if (diff) process.stdout.write(`${colouredDiff(diff)}\n`);
  for (const warning of warnings) warn(warning);
  const wasWritten = false;
  if (todos.length > 0) print(renderTodos(todos, wasWritten), "");
  if (!diff) return { status: "no edits", refusals };
  if (!isInteractive() || !(await askYesNo("Write these edits?"))) return { status: "declined", refusals };
  await writeFix(await session.openReadOnly(), fix, options, terminalListener());
  print("Written. Commit them with the upgrade.");
  return { status: "written", refusals };
}

/**
 * Returns the message with which the upgrade stops if the edits were declined. It names the `tfmend fix` command to
 * run.
 */
export function declinedFixMessage({ options }: UpgradeContext, flag: "--write" | "--install"): StopMessage {
  return formatStopMessage(options, "read the diff, and run", commandWithFlags(["fix", flag], options));
}
